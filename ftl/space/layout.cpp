#include "ftl/space/layout.hpp"

#include <algorithm>

namespace flashcode {
namespace {

constexpr std::uint64_t divide_up(std::uint64_t a, std::uint64_t b) { return (a + b - 1) / b; }

std::array<SlotShape, kMaxMedia> shapes_of(const Media& media, const Geometry& chip) {
  std::array<SlotShape, kMaxMedia> shapes;
  // From the largest slot on, so that a block that is too small is told all that it lacks.
  for (std::size_t i = kMaxMedia; i-- > 0;)
    shapes[i] = media[i] ? media[i]->shape(chip) : SlotShape{};
  return shapes;
}

}  // namespace

Layout::Layout(const Geometry& chip, std::uint64_t exported, Media used)
    : geometry(chip),
      media(std::move(used)),
      shapes(shapes_of(media, chip)),
      base(media[0] ? Format{0} : Format{1}),
      borrowed(media[0] ? Format{1} : Format{0}),
      stride(shape(base).per_block),
      sectors(static_cast<std::uint32_t>(exported)),
      keys(static_cast<std::uint32_t>(exported + divide_up(exported, kTrimMapSectors) + 1)) {}

Grade Layout::grades(Format format) const {
  if (number(format) == 0) return uses(format) ? 1 : 0;
  return static_cast<Grade>(std::ranges::find(media.begin() + 1, media.end(), nullptr) -
                            media.begin() - 1);
}

std::uint32_t Layout::min_budget() const { return std::clamp(sectors / 8, 1U, 512U); }

std::uint64_t Layout::capacity(std::uint64_t good_blocks) const {
  const std::uint64_t overhead = std::uint64_t{kWorkingBlocks} * stride + 2ULL * (keys - sectors);
  return std::max(good_blocks * stride, overhead) - overhead;
}

std::uint64_t Layout::min_blocks() const {
  return divide_up(sectors + min_budget() + 2ULL * (keys - sectors), stride) + kWorkingBlocks;
}

}  // namespace flashcode
