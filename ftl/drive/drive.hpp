#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "flashcode/code.hpp"
#include "flashcode/ftl.hpp"
#include "ftl/drive/files.hpp"
#include "ftl/drive/settings.hpp"
#include "nandsim/nand.hpp"

namespace flashcode {

class History;
class PathWear;

enum class Fidelity : std::uint8_t {
  exact,  ///< real bits in real cells
  fast,   ///< no cells: contents are ignored, reads leave the buffer alone, charge is estimated
};

/// What the host asked for over the device's life. Reads and writes count sectors.
struct HostCounters {
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
  std::uint64_t trims = 0;  ///< requests
  std::uint64_t trimmed_sectors = 0;
  std::uint64_t commits = 0;
  std::uint64_t damaged_reads = 0;
  std::uint64_t padding_bytes = 0;  ///< of the sectors written, that no request asked for
};

/// How the FTL lays sectors out.
struct SlotLayout {
  std::uint32_t slots_per_block = 0;   ///< at its densest; gives the real spare
  std::optional<CodeShape> code;       ///< of a built-in FTL's coded slots; see sector_codec.hpp
  std::uint32_t coded_slot_pages = 0;  ///< coded slots start at multiples of this in a block
  bool all_coded = false;              ///< false if blocks can also be uncoded
  bool built_in = false;               ///< false for an FTL plugin, of which nothing more is known
  double slot_writes = 0;              ///< that a coded slot takes of random data, on average
  std::uint32_t wear_gap = 0;          ///< at which static wear levelling starts; 0 is never
};

/// Sees every request that succeeds, in order.
class DriveListener {
 public:
  virtual ~DriveListener() = default;
  virtual void on_read(Sector sector) = 0;
  virtual void on_write(Sector sector, SectorView data, Tag tag) = 0;
  virtual void on_trim(Sector first, std::uint64_t count) = 0;
  virtual void on_commit() = 0;
  virtual void on_file_event(const FileEvent& event) = 0;
};

struct OpenOptions {
  bool read_only = false;  ///< never changes the file; shares it with other readers
  bool sync = true;        ///< a commit waits for the host's disk
  /// Opens read-only what would be refused as damaged; notes() says what cannot be trusted.
  bool salvage = false;
  /// The user's own --ftl, if any. It must agree with the image, and may name its plugin.
  std::string ftl;
  Faults faults;
};

/// A chip, its FTL and their counters: the block device that everything above works on. Requests
/// mean what they do in Ftl. A sector out of range throws UsageError. After any other exception
/// (a power cut, a full host disk, a faulty plugin) every request throws, and the image stays at
/// its last commit. So it does if the drive is destroyed without close().
class Drive {
 public:
  /// The file appears under its name only at publish() or close(), so a failed format leaves any
  /// earlier file as it was. Refuses an existing file unless `overwrite`, and a mounted one always.
  static std::unique_ptr<Drive> create(const std::filesystem::path& path,
                                       const DeviceSettings& settings, bool overwrite,
                                       const OpenOptions& options = {});
  static std::unique_ptr<Drive> open(const std::filesystem::path& path,
                                     const OpenOptions& options = {});
  static std::unique_ptr<Drive> in_memory(const DeviceSettings& settings,
                                          Fidelity fidelity = Fidelity::exact,
                                          const Faults& faults = {});
  /// Destroys an exact in-memory drive as a power cut would, closed or not, and opens its chip
  /// anew.
  static std::unique_ptr<Drive> restart(std::unique_ptr<Drive> drive, const Faults& faults = {});
  /// The settings in an image, without opening its FTL.
  static DeviceSettings settings_of(const std::filesystem::path& path);

  virtual ~Drive() = default;

  virtual void publish() = 0;

  virtual Status read(Sector sector, SectorBuffer data) = 0;
  /// Reads for the counters alone, which without cells is much quicker than sector by sector.
  virtual void skim(Sector first, std::uint64_t count) = 0;
  /// The newest write waits in RAM for the next one or the commit, whose mark it then carries. It
  /// is never merged with another, and shows in the chip's counters only once it is stored.
  virtual Status write(Sector sector, SectorView data, Tag tag = Tag::none) = 0;
  virtual Status trim(Sector first, std::uint64_t count) = 0;
  /// Costs nothing if nothing has changed.
  virtual Status commit() = 0;
  /// Right after a commit, a built-in FTL offers at least min(sectors() / 8, 512) writes, and 0
  /// once it is worn out.
  virtual std::uint64_t budget() const = 0;
  /// Commits and seals. Only the const members work afterwards.
  virtual void close() = 0;

  /// Of the sectors written so far, this many more bytes only filled up a smaller request.
  virtual void count_padding(std::uint64_t bytes) = 0;
  virtual void file_event(const FileEvent& event) = 0;
  /// Null for none. The listener must outlive its use.
  virtual void set_listener(DriveListener* listener) = 0;
  /// Counts cuts from now on. Exact fidelity only.
  virtual void set_faults(const Faults& faults) = 0;
  /// Blocks then fail as if each had had this many more erases. Fast fidelity only.
  virtual void set_extra_wear(std::uint32_t erases) = 0;

  virtual std::uint64_t sectors() const = 0;
  /// `ftl` is as the user gave it; `endurance` is never 0.
  virtual const DeviceSettings& settings() const = 0;
  virtual Fidelity fidelity() const = 0;
  virtual bool worn_out() const = 0;
  /// For the user: an unclean stop, a rollback, damage that salvage passed over.
  virtual const std::vector<std::string>& notes() const = 0;

  virtual const Nand& chip() const = 0;
  virtual const HostCounters& host() const = 0;
  /// Over the device's life, not since opening.
  virtual Statistics statistics() const = 0;
  virtual SlotLayout layout() const = 0;
  /// The fewest good blocks on which this FTL could export that many sectors.
  virtual std::uint64_t min_blocks(std::uint64_t sectors) const = 0;
  virtual const History& history() const = 0;
  virtual const PathWear& path_wear() const = 0;
  /// Forgets the wear booked to paths so far, as after a set-up that is not measured.
  virtual void reset_path_wear() = 0;
};

}  // namespace flashcode
