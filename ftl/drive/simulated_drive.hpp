#pragma once

#include <chrono>
#include <exception>

#include "ftl/drive/drive.hpp"
#include "ftl/drive/history.hpp"
#include "ftl/drive/path_wear.hpp"
#include "ftl/drive/registry.hpp"
#include "nandsim/image/image.hpp"

namespace flashcode {

class CoreFtl;
class GhostChip;

/// What a drive is made of, and what survives its restart.
struct DriveParts {
  DeviceSettings settings;
  FtlChoice ftl;
  std::unique_ptr<Image> image;  ///< null at fast fidelity
};

/// The one kind of Drive. It has a header of its own so that Drive's users need none of this.
class SimulatedDrive final : public Drive {
 public:
  /// Opens the FTL without changing the image.
  SimulatedDrive(DriveParts parts, const OpenOptions& options, bool fresh);

  /// Ends the drive as a power cut would.
  DriveParts dismantle();

  void publish() override;
  Status read(Sector sector, SectorBuffer data) override;
  void skim(Sector first, std::uint64_t count) override;
  Status write(Sector sector, SectorView data, Tag tag) override;
  Status trim(Sector first, std::uint64_t count) override;
  Status commit() override;
  std::uint64_t budget() const override;
  void close() override;

  void count_padding(std::uint64_t bytes) override { host_.padding_bytes += bytes; }
  void file_event(const FileEvent& event) override;
  void set_listener(DriveListener* listener) override { listener_ = listener; }
  void set_faults(const Faults& faults) override;
  void set_extra_wear(std::uint32_t erases) override;

  std::uint64_t sectors() const override { return sectors_; }
  const DeviceSettings& settings() const override { return parts_.settings; }
  Fidelity fidelity() const override { return parts_.image ? Fidelity::exact : Fidelity::fast; }
  bool worn_out() const override { return worn_out_; }
  const std::vector<std::string>& notes() const override { return notes_; }
  const Nand& chip() const override { return *chip_; }
  const HostCounters& host() const override { return host_; }
  Statistics statistics() const override;
  SlotLayout layout() const override;
  std::uint64_t min_blocks(std::uint64_t sectors) const override {
    return parts_.ftl.factory->min_blocks(chip_->geometry(), sectors);
  }
  const History& history() const override { return history_; }
  const PathWear& path_wear() const override { return paths_; }
  void reset_path_wear() override { paths_.reset(); }

 private:
  void open_ftl(const OpenOptions& options);
  void load_notes();
  void save_notes(bool all);
  void check_range(Sector first, std::uint64_t count) const;
  /// Runs a request; after any exception from one, all later ones throw it too.
  template <class Request>
  Status guarded(const Request& request);
  Status store_waiting(bool commit);
  Status noting_wear_out(Status status);

  DriveParts parts_;
  std::uint64_t sectors_;
  std::unique_ptr<Nand> chip_;
  GhostChip* ghost_ = nullptr;  ///< chip_, at fast fidelity
  std::unique_ptr<Ftl> ftl_;
  const CoreFtl* ghost_ftl_ = nullptr;  ///< ftl_, likewise
  bool read_only_;
  bool worn_out_ = false;
  bool changed_ = false;
  bool closed_ = false;
  std::exception_ptr failure_;
  DriveListener* listener_ = nullptr;
  std::vector<std::string> notes_;

  bool waiting_ = false;
  Tag waiting_tag_ = Tag::none;
  Sector waiting_sector_{};
  alignas(64) std::array<std::byte, kSectorBytes> waiting_data_{};

  HostCounters host_;
  Statistics earlier_;
  History history_;
  PathWear paths_;
  std::chrono::steady_clock::time_point saved_at_ = std::chrono::steady_clock::now();
};

}  // namespace flashcode
