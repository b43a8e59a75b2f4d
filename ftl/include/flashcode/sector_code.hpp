#pragma once

#include <cstddef>
#include <span>

#include "flashcode/ftl.hpp"

// Since version 2 of the plugin interface.

namespace flashcode {

/// A rewriting code that stores a whole sector in `cells` cells of q levels, where q is 2, 4, 8 or
/// 16. All of its state is in the cells, which start at 0 and must then be able to take any sector.
/// Members are called from several threads at once, and with any levels: after a power cut, cells
/// can be in a state that no writes reach.
///
/// Cells travel in tiles of bit planes, as chip.hpp says; level() and set_level() hide that. Spans
/// have at least bytes(), and need not be aligned.
class SectorCode {
 public:
  SectorCode(std::size_t cells, unsigned q) : cells_(cells), q_(q) {
    while (planes_ < 4 && 1U << planes_ < q) ++planes_;
  }
  virtual ~SectorCode() = default;

  /// Sets all bytes() of `after` to cells that decode to `data`, none lower than in `before`. Or
  /// returns false, which asks for an erase; `after` is then ignored. The two do not overlap.
  virtual bool encode(std::span<const std::byte> before, SectorView data,
                      std::span<std::byte> after) const = 0;
  virtual void decode(std::span<const std::byte> cells, SectorBuffer data) const = 0;

  std::size_t cells() const { return cells_; }
  unsigned q() const { return q_; }
  unsigned planes() const { return planes_; }
  std::size_t tiles() const { return (cells_ + kTileCells - 1) / kTileCells; }
  std::size_t bytes() const { return tiles() * planes_ * kPlaneBytes; }

  unsigned level(std::span<const std::byte> tiles, std::size_t cell) const {
    unsigned level = 0;
    for (unsigned plane = 0; plane < planes_; ++plane)
      level |= (std::to_integer<unsigned>(tiles[offset(cell, plane)]) >> cell % 8 & 1) << plane;
    return level;
  }
  void set_level(std::span<std::byte> tiles, std::size_t cell, unsigned level) const {
    for (unsigned plane = 0; plane < planes_; ++plane) {
      std::byte& byte = tiles[offset(cell, plane)];
      byte &= ~(std::byte{1} << cell % 8);
      byte |= static_cast<std::byte>(level >> plane & 1) << cell % 8;
    }
  }

 private:
  std::size_t offset(std::size_t cell, unsigned plane) const {
    return (cell / kTileCells * planes_ + plane) * kPlaneBytes + cell % kTileCells / 8;
  }

  std::size_t cells_;
  unsigned q_;
  unsigned planes_ = 0;
};

}  // namespace flashcode
