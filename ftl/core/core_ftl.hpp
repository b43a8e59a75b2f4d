#pragma once

#include <functional>
#include <memory>

#include "ftl/core/allocator.hpp"
#include "ftl/core/restart/restart.hpp"
#include "ftl/core/trim_log.hpp"

namespace flashcode {

class GhostChip;

/// What a Placement may see and use.
struct PlacementContext {
  const Layout& layout;
  const Space& space;
  const Directory& directory;
  Allocator& allocator;
};

/// What tells the built-in FTLs apart.
struct CoreOptions {
  bool uncoded = true;                   ///< whether blocks can be uncoded
  std::shared_ptr<const SlotCode> code;  ///< null if none can be coded
  AllocatorOptions allocator;
  /// Null if all sectors go to the one format.
  std::function<std::unique_ptr<Placement>(const PlacementContext&)> placement;

  Layout layout(const Geometry& geometry, std::uint64_t sectors) const {
    return {geometry, sectors, uncoded, code ? std::optional(code->shape()) : std::nullopt};
  }
};

/// Every built-in FTL: writes, trims and atomic commits on the shared directory and allocator.
class CoreFtl final : public Ftl {
 public:
  CoreFtl(Chip& chip, std::uint64_t sectors, const CoreOptions& options, bool salvage);
  CoreFtl(GhostChip& chip, std::uint64_t sectors, const CoreOptions& options);

  Status read(Sector sector, SectorBuffer data) override;
  Status write(Sector sector, SectorView data) override;
  Status trim(Sector first, std::uint64_t count) override;
  Status commit() override;
  std::uint64_t budget() const override;
  Statistics statistics() const override;
  Status write_and_commit(Sector sector, SectorView data) override;
  void close() override;
  std::string recovery_note() const override { return restart_.note; }

  /// The pages that reading these sectors would read.
  std::uint64_t pages_under(Sector first, std::uint64_t count) const;

 private:
  void start(const CoreOptions& options);
  Tables tables();
  void renew_budget();
  /// Breaks the seal, and finishes what the restart left to do.
  bool begin_changes();
  Status prepare_write(Sector sector);

  /// Returns false, for good, if the chip has no slot left.
  bool store(Key key, SectorView data, Cause cause, Mark* mark);
  bool store_own_record(Key key, Mark* mark);
  /// Stores these records, with the mark on the last, and thereby commits.
  Status commit_own_records(const std::vector<Key>& keys);
  std::vector<Key> take_dirty_trim_maps();
  Status finish(const Mark& mark);

  Layout layout_;
  Chip& chip_;
  std::unique_ptr<SlotStore> store_;
  CellStore* cells_ = nullptr;  ///< store_, if the chip has cells
  Space space_;
  Directory directory_;
  Allocator allocator_;
  std::unique_ptr<Placement> placement_;
  TrimLog trims_;
  Restart restart_;

  std::uint64_t write_limit_ = 0;  ///< for the commit under way; 0 once worn out
  bool changing_ = false;
  std::uint64_t host_sectors_ = 0;
  std::uint64_t metadata_sectors_ = 0;
};

}  // namespace flashcode
