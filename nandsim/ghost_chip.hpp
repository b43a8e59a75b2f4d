#pragma once

#include <vector>

#include "nandsim/endurance.hpp"
#include "nandsim/nand.hpp"

namespace flashcode {

/// The chip at fast fidelity: blocks that count and wear out as a CellChip's do, but no cells and
/// nothing for each page. Its user says what an operation would have done.
class GhostChip final : public Nand {
 public:
  explicit GhostChip(const ChipSettings& settings);

  void set_extra_wear(std::uint32_t erases) { endurance_.set_extra_wear(erases); }

  void count_reads(std::uint64_t pages) { counters_.reads += pages; }

  /// Returns false as program() does.
  bool count_program(Block block, std::uint32_t first_page, std::uint32_t pages,
                     std::uint64_t charge, Cause cause) {
    BlockWear& wear = wear_[number(block)];
    if (wear.bad != 0) return false;
    if (endurance_.program_fails(block, wear.erases, first_page, pages)) wear.bad = 1;
    wear.charge += charge;
    counters_.programs[static_cast<std::size_t>(cause)] += pages;
    counters_.charge[static_cast<std::size_t>(cause)] += charge;
    return wear.bad == 0;
  }

  /// Books `pages` pages of a block just erased that had each taken `programs` programs.
  void count_erased_pages(std::uint32_t pages, std::size_t programs) {
    auto& histogram = counters_.programs_at_erase;
    histogram[std::min(programs, histogram.size() - 1)] += pages;
  }

  const Geometry& geometry() const override { return settings_.geometry; }
  std::span<const std::byte> read(Page /*first*/, std::uint32_t /*count*/) override { refuse(); }
  bool program(Page /*first*/, std::span<const std::byte> /*cells*/, Cause /*cause*/) override {
    refuse();
  }
  bool erase(Block block) override;
  void sync() override {}
  bool bad(Block block) const override { return wear_[number(block)].bad != 0; }
  std::uint32_t erases(Block block) const override { return wear_[number(block)].erases; }
  std::uint32_t programs(Page /*page*/) const override { refuse(); }
  std::uint64_t bookmark() const override { refuse(); }
  void set_bookmark(std::uint64_t /*value*/) override { refuse(); }

  const ChipSettings& settings() const override { return settings_; }
  const ChipCounters& counters() const override { return counters_; }
  std::span<const BlockWear> block_wear() const override { return wear_; }
  std::span<const Block> sampled_blocks() const override { return {}; }
  std::vector<std::uint32_t> cell_charge(Page /*page*/) const override { return {}; }
  std::vector<std::uint8_t> cell_levels(Page /*page*/) const override { return {}; }
  LevelHistogram level_histogram(Block /*block*/) const override { return {}; }
  std::uint64_t charge_since_erase(Block block) const override {
    return wear_[number(block)].charge - erased_charge_[number(block)];
  }

 private:
  [[noreturn]] static void refuse();

  ChipSettings settings_;
  Endurance endurance_;
  ChipCounters counters_;
  std::vector<BlockWear> wear_;
  std::vector<std::uint64_t> erased_charge_;
};

}  // namespace flashcode
