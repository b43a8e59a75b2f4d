// The part of Allocator that evens out wear: between blocks, and between the slots of a block.

#include "ftl/core/allocator.hpp"

namespace flashcode {
namespace {

/// Slots whose lives are evenly staggered have half of it left on average, less the time that
/// spent ones wait for their neighbours.
constexpr double kStaggeredLifeLeft = 0.46;

/// Vacating a coded block takes a free one, which further erases must replace.
constexpr std::uint32_t kErasesPerVacating = 3;

/// A slot that is older than this has too few writes left to pay for a move.
constexpr Age kWorthUnstalling = kFullAge * 3 / 4;

}  // namespace

// Static wear levelling: data that never changes keeps its block young, so it is moved into the
// worn block just erased.
void Allocator::level_wear() {
  const std::uint32_t gap = options_.wear_gap;
  // Uncoded, one move for every `gap` erases is enough to bring each block into use.
  const std::uint32_t pause = layout_.base == Format::coded ? kErasesPerVacating : gap;
  if (gap == 0 || erases_since_levelling_ < pause || space_.free_blocks() < Layout::kReserveBlocks)
    return;
  const auto youngest = space_.least_worn_closed();
  if (!youngest || !last_erased_) return;
  const std::uint32_t worn = space_.block(*last_erased_).erases;
  if (worn <= std::uint64_t{space_.levelling_rank(*youngest)} + gap) return;

  const BlockState& state = space_.block(*youngest);
  counters_.levelled += state.held;
  if (layout_.base == Format::uncoded) {
    collect(*youngest, Purpose::levelling);
  } else {
    // An erase would waste the levels that its slots have left. Once they are stale, the host
    // uses those up, and the block comes to be erased like any other.
    space_.defer_levelling(*youngest, worn);
    for (std::uint32_t index = 0; index < layout_.stride; ++index) {
      const Place from{layout_.slot(*youngest, index), *youngest, Format::coded};
      if (is_held(space_.state(from.slot)) && !vacate(from, Stream::coded_moved)) break;
    }
    sync();
  }
  erases_since_levelling_ = 0;
}

void Allocator::age_evenly() {
  // Slots that are filled evenly would all run out together. Erasing the oldest block whenever the
  // chip as a whole is older than a staggered one spreads them out, at some cost in the first
  // cycle.
  if (space_.coded_life_below(kStaggeredLifeLeft) && space_.free_blocks() >= Layout::kReserveBlocks)
    reclaim();
  if (const auto block = idleness_.value().tick(); block && options_.wear_gap != 0) unstall(*block);
}

// A block whose slots have begun to run out is erased soon, and a cold sector in a young slot would
// take that slot's levels with it. So the sector changes places with a stale slot of a younger
// block.
void Allocator::unstall(Block block) {
  const BlockState& state = space_.block(block);
  const std::uint32_t spent = layout_.stride - state.held - state.stale;
  if (state.phase != BlockState::Phase::closed || spent * 8 < layout_.stride) return;
  const std::uint32_t clearly_younger = layout_.stride * Space::kBlankLife / 10;
  for (std::uint32_t index = 0; index < layout_.stride; ++index) {
    const Place from{layout_.slot(block, index), block, Format::coded};
    if (!is_held(space_.state(from.slot)) || !idleness_.value().stalled(from.slot) ||
        space_.age(from) > kWorthUnstalling) {
      continue;
    }
    if (space_.stale_slots() == 0 ||
        space_.block(space_.with_stale(BucketQueue::End::most)).life <
            state.life + clearly_younger ||
        !vacate(from, Stream::coded_cold)) {
      return;
    }
    ++counters_.unstalled;
  }
}

}  // namespace flashcode
