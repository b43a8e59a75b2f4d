// The part of Allocator that moves data and erases blocks.

#include "ftl/core/allocator.hpp"

namespace flashcode {

bool Allocator::relocate(Place from, Stream to) {
  Record record = directory_.record_in(from.slot);
  if (!store_.read(from, record, buffer_)) {
    record.kind = Record::Kind::lost;
    ++counters_.lost;
  }
  const auto copy = put(to, record, buffer_, Cause::relocation, 0);
  if (!copy) return false;
  directory_.move(from, copy);
  unsynced_moves_ = true;
  ++counters_.relocated;
  counters_.demoted += from.format != copy.format ? 1 : 0;
  return true;
}

bool Allocator::vacate(Place from, Stream to) {
  if (!relocate(from, to)) return false;
  space_.set_state(from, SlotState::moved);
  moved_.push_back(from.slot);
  return true;
}

bool Allocator::demote(Key key) {
  if (!provide(Stream::uncoded_moved)) return false;
  const Place from = space_.place(directory_.find(key));
  // Making room may have moved it already.
  return from.format != Format::coded || vacate(from, Stream::uncoded_moved);
}

Stream Allocator::destination(Place from, Purpose purpose) const {
  if (from.format == Format::uncoded)
    return purpose == Purpose::levelling ? Stream::uncoded_levelled : Stream::uncoded_moved;
  const bool demoted =
      placement_ != nullptr &&
      (purpose == Purpose::demotion || !placement_->keeps(directory_.record_in(from.slot).key));
  return demoted ? Stream::uncoded_moved : Stream::coded_moved;
}

bool Allocator::collect(Block block, Purpose purpose) {
  const BlockState& state = space_.block(block);
  if (state.phase == BlockState::Phase::free) return true;
  abandon(block);
  ++counters_.collected;
  for (std::uint32_t index = 0; state.held > 0; ++index) {
    const Place from{layout_.slot(block, index), block, state.format};
    if (!is_held(space_.state(from.slot))) continue;
    if (!relocate(from, destination(from, purpose))) return false;
    space_.set_state(from, SlotState::spent);
  }
  if (state.phase == BlockState::Phase::bad) return true;

  if (unsynced_moves_) sync();
  counters_.coded_erases += state.format == Format::coded ? 1 : 0;
  coded_lead_ = std::clamp(coded_lead_ + (state.format == Format::coded ? 1 : -1), -16, 16);
  if (store_.erase(block, state.format)) {
    space_.free(block);
    last_erased_ = block;
    ++erases_since_levelling_;
  } else {
    space_.mark_bad(block);
  }
  return true;
}

bool Allocator::reclaim() {
  const auto cheapest = space_.cheapest(layout_.base);
  const bool any_gain = cheapest && gains_from(*cheapest);
  if (placement_ != nullptr &&
      space_.blocks_in(Format::coded) > (any_gain ? placement_->coded_blocks() : 0)) {
    return dissolve_tier_block();
  }
  if (!any_gain) return close_idle_block();
  const Block victim =
      layout_.base == Format::uncoded ? victims_.pick(space_, layout_).value() : cheapest.value();
  if (layout_.base == Format::uncoded) counters_.uncoded_collected += space_.block(victim).held;
  if (!collect(victim, Purpose::space)) return false;
  level_wear();
  return true;
}

bool Allocator::gains_from(Block block) const {
  const BlockState& state = space_.block(block);
  if (state.format == Format::uncoded) return state.held < layout_.stride;
  // Full of sectors, a worn coded block frees nothing, but then makes way for the next cheapest.
  return state.held < layout_.stride || state.life < layout_.stride * Space::kBlankLife;
}

// The capacity allows for two open blocks, so any more must be given up when space runs out.
bool Allocator::close_idle_block() {
  auto block = open_[number(Stream::uncoded_levelled)];
  if (!block && open_[number(Stream::uncoded_host)]) block = open_[number(Stream::uncoded_hot)];
  if (block) abandon(*block);
  return block.has_value();
}

bool Allocator::dissolve_tier_block() {
  auto victim = space_.cheapest(Format::coded);
  if (!victim) victim = open_[number(Stream::coded_host)];
  if (!victim) victim = open_[number(Stream::coded_moved)];
  return victim && collect(*victim, Purpose::demotion);
}

bool Allocator::recycle_tier() {
  constexpr unsigned kAttempts = 4;
  constexpr std::size_t kMovesPerSync = 8;
  if (moved_.size() >= kMovesPerSync) sync();
  for (unsigned attempt = 0; attempt < kAttempts; ++attempt) {
    const std::uint32_t blocks = space_.blocks_in(Format::coded);
    if (has_slot(Stream::coded_host) || blocks < placement_->coded_blocks()) return true;
    // Its sectors may need a new block of each format.
    if (!provide(Stream::uncoded_moved)) return false;
    const auto victim = space_.cheapest(Format::coded);
    const bool surplus = blocks > placement_->coded_blocks() + 1;
    if (!victim || !collect(*victim, surplus ? Purpose::demotion : Purpose::space)) return false;
    level_wear();
  }
  return false;
}

void Allocator::retire_bad_blocks() {
  // If there is nowhere to move its data, a bad block keeps it, and it stays readable.
  while (!retiring_.empty()) {
    const Block block = retiring_.back();
    retiring_.pop_back();
    if (provide(moved_stream(layout_.base))) collect(block, Purpose::demotion);
  }
}

}  // namespace flashcode
