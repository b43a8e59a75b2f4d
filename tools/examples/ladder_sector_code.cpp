// An example of a code for whole sectors. The bits lie in one long row. Each has a cell of its own,
// and shares another with each of its neighbours; it is the parity of those three levels. So one
// raise can change two bits, and a bit whose own cell is full can still change.
//
//   c++ -std=c++20 -O2 -shared -fPIC ladder_sector_code.cpp -o ladder.so
//   flashcode verify ./ladder.so
//   flashcode analyze --code ./ladder.so

#include <algorithm>
#include <flashcode/plugin.hpp>

namespace {

using namespace flashcode;

constexpr std::size_t kBits = kSectorBytes * 8;

class Ladder : public SectorCode {
 public:
  // Bit i has the cells 2i - 1, 2i and 2i + 1.
  Ladder(Parameters& /*parameters*/, unsigned q) : SectorCode(2 * kBits, q) {}

  void decode(std::span<const std::byte> cells, SectorBuffer data) const override {
    std::ranges::fill(data, std::byte{0});
    for (std::size_t i = 0; i < kBits; ++i) data[i / 8] |= std::byte{bit(cells, i)} << i % 8;
  }

  // From left to right, without looking back. A search of the whole row would do far better.
  bool encode(std::span<const std::byte> before, SectorView data,
              std::span<std::byte> after) const override {
    std::copy_n(before.begin(), bytes(), after.begin());
    const auto wrong = [&](std::size_t i) {
      return i < kBits && std::byte{bit(after, i)} != (data[i / 8] >> i % 8 & std::byte{1});
    };
    for (std::size_t i = 0; i < kBits; ++i) {
      if (!wrong(i)) continue;
      const unsigned own = level(after, 2 * i);
      const unsigned shared = level(after, 2 * i + 1);
      const bool share = own == shared ? wrong(i + 1) : shared < own;
      const unsigned next = (share ? shared : own) + 1;
      if (next == q()) return false;
      set_level(after, 2 * i + (share ? 1 : 0), next);
    }
    return true;
  }

 private:
  bool bit(std::span<const std::byte> cells, std::size_t i) const {
    const unsigned left = i == 0 ? 0 : level(cells, 2 * i - 1);
    return (left + level(cells, 2 * i) + level(cells, 2 * i + 1)) % 2 == 1;
  }
};

}  // namespace

FLASHCODE_SECTOR_CODE_PLUGIN("ladder", Ladder)
