#include "ftl/core/allocator.hpp"

namespace flashcode {
namespace {

using Phase = BlockState::Phase;

}  // namespace

Allocator::Allocator(const Layout& layout, const AllocatorOptions& options, Chip& chip,
                     SlotStore& store, Space& space, Directory& directory)
    : layout_(layout),
      options_(options),
      chip_(chip),
      store_(store),
      space_(space),
      directory_(directory),
      victims_(options.gc) {
  if (layout.base == Format::coded) idleness_.emplace(layout);
}

void Allocator::resume() {
  for (std::uint32_t i = 0; i < layout_.geometry.blocks; ++i) {
    const Block block{i};
    const BlockState& state = space_.block(block);
    if (chip_.bad(block)) {
      space_.mark_bad(block);
      if (state.held > 0) retiring_.push_back(block);
    }
    if (state.phase != Phase::open) continue;
    // Collection must be able to go on where it stopped, so it gets the block with the most room.
    auto& moved = open_[number(moved_stream(state.format))];
    auto& host = open_[number(host_stream(state.format))];
    std::optional<Block> other = block;
    if (!moved || state.used < space_.block(*moved).used) std::swap(moved, other);
    if (other && !host) std::swap(host, other);
    if (other) space_.close(*other);
  }
}

bool Allocator::has_slot(Stream stream) const {
  return open_[number(stream)] || (stream == Stream::coded_host && space_.stale_slots() > 0);
}

// Dynamic wear levelling: the host's data is soon replaced, so it gets the youngest block. Data
// that had to be moved tends to stay, so it rests the block that was busy last. A tier that causes
// few of the erases would leave all the wear to the few other blocks in the spare, so it rests the
// most worn.
std::optional<Block> Allocator::free_block_for(Stream stream) const {
  if (format_of(stream) != layout_.base && coded_lead_ <= 0) return space_.most_worn_free();
  const bool moved =
      stream == moved_stream(format_of(stream)) || stream == Stream::uncoded_levelled;
  const bool rest = moved && last_erased_ && space_.block(*last_erased_).phase == Phase::free;
  return rest ? last_erased_ : space_.least_worn_free();
}

Place Allocator::next_slot(Stream stream, std::uint32_t keep_free) {
  if (stream == Stream::coded_cold) return space_.take_stale(BucketQueue::End::most);
  // Blocks run out one after another if the host always uses the one that is nearest its end.
  if (stream == Stream::coded_host && space_.stale_slots() > 0)
    return space_.take_stale(BucketQueue::End::least);
  std::optional<Block>& block = open_[number(stream)];
  if (!block) {
    if (space_.free_blocks() <= keep_free) return {};
    block = free_block_for(stream);
    space_.open(block.value(), format_of(stream));
  }
  const Place place = space_.take_blank(block.value());
  if (space_.block(place.block).phase != Phase::open) block.reset();
  return place;
}

Place Allocator::put(Stream stream, const Record& record, SectorView data, Cause cause,
                     std::uint32_t keep_free) {
  while (const auto place = next_slot(stream, keep_free)) {
    const Written written = store_.write(place, record, data, cause);
    if (written.outcome == Written::Outcome::ok) {
      if (place.format == Format::coded) space_.set_age(place, written.age);
      if (idleness_) idleness_->written(place.slot, cause);
      return place;
    }
    space_.set_state(place, SlotState::spent);
    if (written.outcome == Written::Outcome::spent) {
      ++counters_.slots_spent;
    } else {
      abandon(place.block);
      space_.mark_bad(place.block);
      retiring_.push_back(place.block);
    }
  }
  return {};
}

void Allocator::abandon(Block block) {
  for (auto& open : open_) {
    if (open == block) open.reset();
  }
  space_.spend(block);
}

// Blocks fail in runs near the end of a chip's life, so a chip that has bad ones keeps more back.
std::uint32_t Allocator::reserve() const {
  if (space_.good_blocks() == layout_.geometry.blocks) return Layout::kReserveBlocks;
  const std::uint64_t held = space_.held_in(Format::uncoded) + space_.held_in(Format::coded);
  const std::uint64_t capacity = layout_.capacity(space_.good_blocks());
  const std::uint64_t slack = (std::max(capacity, held) - held) / layout_.stride;
  return Layout::kReserveBlocks + static_cast<std::uint32_t>(std::min<std::uint64_t>(slack / 4, 2));
}

Place Allocator::put_if_cold(const Record& record, SectorView data, Cause cause) {
  const Slot old = directory_.find(record.key);
  if (old == Slot::none || !idleness_.value().cold(old)) return {};
  return put(Stream::coded_cold, record, data, cause, kNoNewBlock);
}

Place Allocator::store(Stream stream, const Record& record, SectorView data, Cause cause) {
  if (!retiring_.empty()) retire_bad_blocks();
  if (idleness_) {
    if (const auto block = idleness_->tick()) age_evenly(*block);
    if (auto place = put_if_cold(record, data, cause)) return place;
  }
  for (;;) {
    const bool tier = stream == Stream::coded_host && placement_ != nullptr;
    if (tier && !has_slot(stream) && !recycle_tier()) stream = Stream::uncoded_host;
    const bool roomy = provide(stream);
    if (!roomy && stream != host_stream(layout_.base)) {
      stream = host_stream(layout_.base);
      continue;
    }
    // With nothing left to collect, the reserve may still finish the commit under way.
    const std::uint32_t keep_free = !roomy ? 0 : has_slot(stream) ? kNoNewBlock : reserve();
    if (auto place = put(stream, record, data, cause, keep_free)) return place;
    if (!roomy) return {};
  }
}

Place Allocator::store_in_place(Stream stream, const Record& record, SectorView data) {
  const auto place = put(stream, record, data, Cause::metadata, Layout::kReserveBlocks);
  counters_.stored_in_place += place ? 1U : 0U;
  return place;
}

bool Allocator::provide(Stream stream) {
  while (space_.free_blocks() < Layout::kReserveBlocks ||
         (!has_slot(stream) && space_.free_blocks() <= reserve())) {
    if (!reclaim()) return false;
  }
  return true;
}

bool Allocator::make_room(std::uint64_t slots) {
  retire_bad_blocks();
  const auto room = [this] {
    const auto open = open_[number(host_stream(layout_.base))];
    return std::uint64_t{space_.free_blocks()} * layout_.stride +
           (open ? layout_.stride - space_.block(*open).used : 0) +
           (layout_.base == Format::coded ? space_.stale_slots() : 0);
  };
  while (room() < slots + std::uint64_t{Layout::kReserveBlocks} * layout_.stride) {
    if (!reclaim()) return false;
  }
  return true;
}

void Allocator::sync() {
  chip_.sync();
  unsynced_moves_ = false;
  for (const Slot slot : moved_) space_.release(space_.place(slot));
  moved_.clear();
}

}  // namespace flashcode
