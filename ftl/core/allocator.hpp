#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ftl/core/directory.hpp"
#include "ftl/core/placement.hpp"
#include "ftl/core/space/idleness.hpp"
#include "ftl/core/space/victims.hpp"
#include "ftl/core/store/slot_code.hpp"

namespace flashcode {

struct AllocatorOptions {
  GcPolicy gc = GcPolicy::greedy;
  /// Static wear levelling starts at this difference in erases between two blocks; 0 is never.
  std::uint32_t wear_gap = 32;
  /// If all blocks are coded. Its life can take a second to work out, so it is asked for late.
  std::shared_ptr<const SlotCode> code{};

  /// The fewest erases between two blocks that are levelled.
  std::uint32_t levelling_pause(const Geometry& geometry) const;
};

/// Finds a slot for each record, and makes room when there is none: garbage collection, wear
/// levelling and the retirement of bad blocks.
class Allocator {
 public:
  Allocator(const Layout& layout, const AllocatorOptions& options, Chip& chip, SlotStore& store,
            Space& space, Directory& directory);

  void set_placement(const Placement* placement) { placement_ = placement; }
  /// After a restart: goes on with the blocks that are open or wait for retirement.
  void resume();

  /// Stores a new record, which the caller then binds. Fails only if the chip is worn out.
  Place store(Stream stream, const Record& record, SectorView data, Cause cause);
  /// Like store(), but moves and erases nothing, and leaves the reserve alone.
  Place store_in_place(Stream stream, const Record& record, SectorView data);
  /// Collects until the host's stream and the reserve have this many slots to spare, if it can.
  bool make_room(std::uint64_t slots);

  /// Moves a mapped key to an uncoded slot. Its coded one is stale after the next sync.
  bool demote(Key key);
  /// Moves everything out of a block and erases it.
  bool collect(Block block) { return collect(block, Purpose::space); }
  /// Makes all that was stored durable.
  void sync();

  struct Counters {
    std::uint64_t relocated = 0;  ///< sectors, for any reason
    std::uint64_t demoted = 0;
    std::uint64_t stored_in_place = 0;
    std::uint64_t levelled = 0;   ///< sectors moved by static wear levelling
    std::uint64_t unstalled = 0;  ///< sectors moved so that their slots' levels can be used
    std::uint64_t lost = 0;
    std::uint64_t collected = 0;  ///< blocks
    std::uint64_t slots_spent = 0;
    std::uint64_t uncoded_collected = 0;  ///< sectors moved to free an uncoded block
    std::uint64_t coded_erases = 0;
  };
  const Counters& counters() const { return counters_; }

 private:
  static constexpr std::uint32_t kNoNewBlock = 0xffffffff;

  /// Why a block is collected, which decides where its sectors go.
  enum class Purpose : std::uint8_t { space, levelling, demotion };

  bool has_slot(Stream stream) const;
  std::optional<Block> free_block_for(Stream stream) const;
  /// Opens a block only while more than `keep_free` are free.
  Place next_slot(Stream stream, std::uint32_t keep_free);
  Place put(Stream stream, const Record& record, SectorView data, Cause cause,
            std::uint32_t keep_free);
  /// To a stale slot of a young block, if the key's last version stayed for long.
  Place put_if_cold(const Record& record, SectorView data, Cause cause);
  /// Writes nothing more to the block until it is erased.
  void abandon(Block block);
  std::uint32_t reserve() const;
  /// Collects until the stream has a slot or may open a block.
  bool provide(Stream stream);

  /// Takes one step towards more free blocks. Returns false if there is none to take.
  bool reclaim();
  bool gains_from(Block block) const;
  bool close_idle_block();
  bool dissolve_tier_block();
  /// Finds the tier a slot, or the right to open a block.
  bool recycle_tier();
  bool relocate(Place from, Stream to);
  /// Relocates, and leaves the coded slot to be stale after the next sync.
  bool vacate(Place from, Stream to);
  Stream destination(Place from, Purpose purpose) const;
  bool collect(Block block, Purpose purpose);
  void retire_bad_blocks();

  void level_wear();
  /// The upkeep of a chip that is all coded, each time that the hand of Idleness passes a block.
  void age_evenly(Block passed);
  void unstall(Block block);

  Layout layout_;
  AllocatorOptions options_;
  Chip& chip_;
  SlotStore& store_;
  Space& space_;
  Directory& directory_;
  const Placement* placement_ = nullptr;
  VictimPicker victims_;
  std::optional<Idleness> idleness_;  ///< if all blocks are coded

  std::array<std::optional<Block>, kStreams> open_;  ///< each has a blank slot
  std::optional<Block> last_erased_;
  std::vector<Block> retiring_;
  std::vector<Slot> moved_;
  bool unsynced_moves_ = false;
  std::uint32_t erases_since_levelling_ = 0;
  int coded_lead_ = 0;  ///< of late, coded erases less uncoded ones
  Counters counters_;
  alignas(64) std::array<std::byte, kSectorBytes> buffer_{};
};

}  // namespace flashcode
