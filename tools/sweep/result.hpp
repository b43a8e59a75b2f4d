#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tools/report/comparison.hpp"

namespace flashcode {

struct SweepColumn {
  enum class Kind : std::uint8_t { text, literal };  ///< a literal is a number, true or false

  std::string_view name;
  Kind kind = Kind::literal;
};

/// What came of one point. Values are kept as they are printed, so that a table is the same
/// whichever process made its rows.
class PointResult {
 public:
  /// The table's columns after those that name the point.
  static std::span<const SweepColumn> columns();

  static PointResult pending();
  static PointResult failure(std::string_view message);
  /// Of a comparison with one run.
  static PointResult of(const Comparison& comparison);

  /// Adds the gain over the point that differs only in having the first FTL.
  void compare_with(const PointResult& first);

  /// Nothing unless `text` is all that save() gave.
  static std::optional<PointResult> load(const std::string& text);
  std::string save() const;

  bool ok() const { return text("status") == "ok"; }
  bool failed() const { return text("status") == "failed"; }
  /// Empty where there is no value.
  std::string text(std::string_view column) const;
  std::optional<double> number(std::string_view column) const;

 private:
  void set_text(const std::string& column, std::string_view text);
  void set_count(const std::string& column, std::optional<std::uint64_t> count);
  void set_number(const std::string& column, std::optional<double> number);
  void set_figures(const Run& run);

  std::map<std::string, std::string, std::less<>> values_;
};

}  // namespace flashcode
