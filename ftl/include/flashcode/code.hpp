#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "flashcode/error.hpp"

namespace flashcode {

using Level = std::uint8_t;  ///< 0..q-1, so q is at most 256
using Bits = std::uint64_t;  ///< bit i of a codeword is bit i of this word, so k is at most 64

/// A codeword stores k bits in n cells of q levels.
struct CodeShape {
  unsigned n = 0;
  unsigned k = 0;
  unsigned q = 0;
};

class SectorCode;

/// A rewriting code. All of its state is in the cells, which start at 0 and then decode to 0.
/// Members are called from several threads at once, and with any levels below q: after a power
/// cut, cells can be in a state that no writes reach. Even then no cell may fall or pass q-1, but
/// the stored bits may come out wrong: the FTL checks them, and then waits for an erase.
class Code {
 public:
  explicit Code(CodeShape shape) : shape_(shape) {}
  virtual ~Code() = default;

  const CodeShape& shape() const { return shape_; }

  virtual Bits decode(std::span<const Level> cells) const = 0;

  /// Flips one bit by raising cells. Returns false, changing nothing, if that needs an erase.
  virtual bool flip(std::span<Level> cells, unsigned bit) const = 0;

  /// Stores a whole value; the contract is that of flip(). By default this flips each bit that
  /// differs, the 1-bits first, since clearing a bit can free cells for the others.
  virtual bool write(std::span<Level> cells, Bits value) const {
    const Bits now = decode(cells);
    if (now == value) return true;
    const std::vector<Level> before(cells.begin(), cells.end());
    for (Bits left : {now & ~value, value & ~now}) {
      for (; left != 0; left &= left - 1) {
        if (flip(cells, static_cast<unsigned>(std::countr_zero(left)))) continue;
        std::copy(before.begin(), before.end(), cells.begin());
        return false;
      }
    }
    return true;
  }

  /// Optional: replaces a state by the representative of all states that survive the same flip
  /// sequences. Exact analysis then visits fewer states.
  virtual void merge(std::span<Level> /*cells*/) const {}

  /// Optional: as merge(), but may also swap the roles of the bits that are set in `alike`, which
  /// are all equally likely to flip.
  virtual void merge_alike(std::span<Level> cells, Bits /*alike*/) const { merge(cells); }

  /// For built-in codes: the vector kernel for whole sectors, if there is one for this shape.
  virtual std::shared_ptr<const SectorCode> kernel() const { return nullptr; }

 private:
  CodeShape shape_;
};

}  // namespace flashcode
