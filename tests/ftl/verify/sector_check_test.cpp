#include "ftl/verify/sector_check.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <cstring>

#include "ftl/plugins/guard.hpp"
#include "tests/support/errors.hpp"

namespace flashcode {
namespace {

enum class Fault : std::uint8_t { none, lowers, misreads, leaves_out, remembers, refuses };

/// Each bit is the parity of some cells of SLC, which are used up one after another.
class Parities final : public SectorCode {
 public:
  explicit Parities(Fault fault, std::size_t each = 2)
      : SectorCode(each * kSectorBytes * 8 + 8, 2), fault_(fault), each_(each) {}

  bool encode(std::span<const std::byte> before, SectorView data,
              std::span<std::byte> after) const override {
    std::memcpy(after.data(), before.data(), bytes() - (fault_ == Fault::leaves_out ? 1 : 0));
    std::array<std::byte, kSectorBytes> wrong{};
    parities(before, wrong);
    for (std::size_t at = 0; at < kSectorBytes; ++at) {
      wrong[at] ^= data[at];
      for (std::size_t cell = at * each_; cell < (at + 1) * each_; ++cell) {
        const std::byte flipped = fault_ == Fault::lowers ? wrong[at] : wrong[at] & ~after[cell];
        after[cell] ^= flipped;
        wrong[at] ^= flipped;
      }
      if (wrong[at] != std::byte{0}) return false;
    }
    if (fault_ == Fault::remembers && ++calls_ % 2 == 0)
      after[each_ * kSectorBytes] |= std::byte{1};
    return fault_ != Fault::refuses || data[0] != std::byte{0xff};
  }

  void decode(std::span<const std::byte> cells, SectorBuffer data) const override {
    parities(cells, data);
    if (fault_ == Fault::misreads) data[9] &= std::byte{0x7f};
  }

 private:
  void parities(std::span<const std::byte> cells, SectorBuffer data) const {
    std::ranges::fill(data, std::byte{0});
    for (std::size_t at = 0; at < each_ * kSectorBytes; ++at) data[at / each_] ^= cells[at];
  }

  Fault fault_;
  std::size_t each_;
  mutable std::atomic<unsigned> calls_ = 0;
};

TEST(SectorCheck, PassesASoundCode) {
  const SectorCheck check = check_sector_code(std::make_shared<Parities>(Fault::none), 1, 0.02);
  EXPECT_FALSE(check.failure) << check.failure.value().problem;
  EXPECT_GT(check.writes, check.slots);
}

TEST(SectorCheck, NamesEachBrokenRuleAndGivesASeedThatShowsItAgain) {
  for (const auto& [fault, words] : {std::pair{Fault::lowers, "may only rise"},
                                     {Fault::misreads, "byte 9 then decodes wrongly"},
                                     {Fault::leaves_out, "must set all of"},
                                     {Fault::remembers, "keep no state"},
                                     {Fault::refuses, "erased cells must take any sector"}}) {
    const auto code = std::make_shared<Parities>(fault);
    const SectorCheck check = check_sector_code(code, 1, 0.02);
    ASSERT_TRUE(check.failure) << words;
    EXPECT_TRUE(test::contains(check.failure.value().problem, words));
    EXPECT_TRUE(test::contains(run_sector_case(code, check.failure.value().seed).problem, words));
  }
}

TEST(SectorCheck, RefusesACodeOfTooManyCells) {
  EXPECT_ERROR(guard_sector_code(std::make_shared<Parities>(Fault::none, 32), "big"), UsageError,
               "1 to 1048576 cells");
}

}  // namespace
}  // namespace flashcode
