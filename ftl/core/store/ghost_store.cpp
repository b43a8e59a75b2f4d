#include "ftl/core/store/ghost_store.hpp"

#include <cmath>
#include <utility>

#include "ftl/core/store/header.hpp"

namespace flashcode {
namespace {

constexpr std::uint64_t kHeaderBits = sizeof(HeaderBits) * 8;
constexpr std::size_t kMaxWrites = 0xffff;

/// Half of the sector's bits and of the header's are ones, each worth its plane's power of two.
std::uint64_t random_page_charge(const Geometry& geometry) {
  std::uint64_t charge = kHeaderBits / 2 << (geometry.cell_bits - 1);
  for (std::size_t plane = 0; plane < kSectorBytes / kPlaneBytes; ++plane) {
    charge += kTileCells / 2 << plane % geometry.cell_bits;
  }
  return charge;
}

}  // namespace

GhostStore::GhostStore(GhostChip& chip, const Layout& layout, const SlotCode* code)
    : chip_(chip),
      layout_(layout),
      uncoded_charge_(random_page_charge(layout.geometry)),
      writes_(std::size_t{layout.geometry.blocks} * layout.shape(Format::coded).per_block),
      random_(chip.settings().seed, 2) {
  if (code == nullptr) return;
  const auto& [survival, charge] = code->life().distribution;
  const std::size_t limit =
      layout.geometry.max_programs == 0 ? kMaxWrites : layout.geometry.max_programs;
  const double life = code->writes(layout.geometry);
  for (std::size_t done = 0; done < std::min(survival.size(), limit); ++done) {
    steps_.push_back({done == 0 ? 1 : survival[done] / survival[done - 1],
                      static_cast<std::uint64_t>(std::llround(charge[done])) + kHeaderBits / 2,
                      done == 0 ? Age{0} : age_of(static_cast<double>(done + 1) / life)});
  }
  if (steps_.empty()) throw Error("the code cannot store a sector in erased cells");
}

Written GhostStore::write(Place place, const Record& /*record*/, SectorView /*data*/, Cause cause) {
  using Outcome = Written::Outcome;
  const std::uint32_t index = number(place.slot) - number(place.block) * layout_.stride;
  if (place.format == Format::uncoded) {
    const bool ok = chip_.count_program(place.block, index, 1, uncoded_charge_, cause);
    return {ok ? Outcome::ok : Outcome::failed};
  }
  const std::uint32_t pages = layout_.shape(Format::coded).pages;
  std::uint16_t& done = writes(place.block, index);
  if (done != 0 && done != layout_.geometry.max_programs) chip_.count_reads(pages);
  if (done == steps_.size()) return {Outcome::spent};
  const Step& step = steps_[done];
  if (step.chance < 1 && random_.unit() >= step.chance) return {Outcome::spent};
  ++done;
  const bool ok = chip_.count_program(place.block, index * pages, pages, step.charge, cause);
  return {ok ? Outcome::ok : Outcome::failed, step.age};
}

bool GhostStore::read(Place place, const Record& /*record*/, SectorBuffer /*data*/) {
  chip_.count_reads(layout_.shape(place.format).pages);
  return true;
}

bool GhostStore::erase(Block block, Format format) {
  if (!chip_.erase(block)) return false;
  const SlotShape& shape = layout_.shape(format);
  if (format == Format::uncoded) {
    chip_.count_erased_pages(shape.per_block, 1);
    return true;
  }
  for (std::uint32_t index = 0; index < shape.per_block; ++index) {
    chip_.count_erased_pages(shape.pages, std::exchange(writes(block, index), 0));
  }
  chip_.count_erased_pages(layout_.geometry.pages_per_block - shape.per_block * shape.pages, 0);
  return true;
}

}  // namespace flashcode
