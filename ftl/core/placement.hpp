#pragma once

#include <vector>

#include "ftl/core/layout.hpp"

namespace flashcode {

/// Data that is filled into blocks of its own.
enum class Stream : std::uint8_t {
  uncoded_host,
  uncoded_moved,
  coded_host,  ///< takes stale slots before blank ones
  coded_moved,
  uncoded_hot,
  uncoded_levelled,  ///< has not changed for dozens of cycles, and is kept from data that will
  coded_cold,        ///< takes stale slots of young blocks, and never a blank one
};
inline constexpr std::size_t kStreams = 7;

constexpr Format format_of(Stream stream) {
  return stream == Stream::coded_host || stream == Stream::coded_moved ||
                 stream == Stream::coded_cold
             ? Format::coded
             : Format::uncoded;
}
constexpr Stream host_stream(Format format) {
  return format == Format::coded ? Stream::coded_host : Stream::uncoded_host;
}
constexpr Stream moved_stream(Format format) {
  return format == Format::coded ? Stream::coded_moved : Stream::uncoded_moved;
}

/// Decides which sectors are coded, for an FTL that has both formats.
class Placement {
 public:
  virtual ~Placement() = default;

  /// Where the next version of `key` goes. May demote others to make room.
  virtual Stream place(Key key) = 0;
  /// A mapped key is trimmed.
  virtual void forget(Key key) = 0;
  /// Whether a coded sector stays coded when its block is recycled.
  virtual bool keeps(Key key) const = 0;
  /// The most blocks that should be coded now.
  virtual std::uint32_t coded_blocks() const = 0;
  virtual void add_figures(std::vector<Figure>& figures) const = 0;
};

}  // namespace flashcode
