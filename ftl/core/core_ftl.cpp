#include "ftl/core/core_ftl.hpp"

#include "ftl/core/restart/checkpoint.hpp"
#include "ftl/core/store/ghost_store.hpp"

namespace flashcode {
namespace {

Key key_of(Sector sector) { return Key{static_cast<std::uint32_t>(sector)}; }

}  // namespace

CoreFtl::CoreFtl(Chip& chip, std::uint64_t sectors, const CoreOptions& options, bool salvage)
    : layout_(options.layout(chip.geometry(), sectors)),
      chip_(chip),
      store_(std::make_unique<CellStore>(chip, layout_, options.code)),
      cells_(dynamic_cast<CellStore*>(store_.get())),
      space_(layout_, chip),
      directory_(layout_, space_, true),
      allocator_(layout_, options.allocator, chip, *store_, space_, directory_),
      restart_(restart(tables(), salvage)) {
  for (const Extent& trim : directory_.last_mark().trims) trims_.add(trim);
  start(options);
}

CoreFtl::CoreFtl(GhostChip& chip, std::uint64_t sectors, const CoreOptions& options)
    : layout_(options.layout(chip.geometry(), sectors)),
      chip_(chip),
      store_(std::make_unique<GhostStore>(chip, layout_, options.code.get())),
      space_(layout_, chip),
      directory_(layout_, space_, false),
      allocator_(layout_, options.allocator, chip, *store_, space_, directory_),
      changing_(true) {
  start(options);
}

void CoreFtl::start(const CoreOptions& options) {
  allocator_.resume();
  if (options.placement) placement_ = options.placement({layout_, space_, directory_, allocator_});
  allocator_.set_placement(placement_.get());
  renew_budget();
}

Tables CoreFtl::tables() { return {layout_, chip_, *cells_, space_, directory_}; }

// Each write keeps the version that it replaces until the commit. Half of the free slots may go to
// that; with more, garbage collection would have little to gain from any block.
void CoreFtl::renew_budget() {
  const std::uint64_t capacity = layout_.capacity(space_.good_blocks());
  write_limit_ =
      capacity < std::uint64_t{layout_.sectors} + layout_.min_budget()
          ? 0
          : std::max<std::uint64_t>(layout_.min_budget(), (capacity - directory_.live()) / 2);
}

std::uint64_t CoreFtl::budget() const {
  return write_limit_ - std::min<std::uint64_t>(write_limit_, directory_.written());
}

bool CoreFtl::begin_changes() {
  if (std::exchange(changing_, true)) return true;
  restart_.sealed = false;
  if (chip_.bookmark() != 0) {
    chip_.set_bookmark(0);
    chip_.sync();
  }
  bool ready = restart_.epochs.gaps.size() <= Epochs::kMaxGaps;
  for (const Block block : restart_.purge) {
    ready = ready && allocator_.make_room(0) && allocator_.collect(block) && !chip_.bad(block);
  }
  if (!restart_.purge.empty()) allocator_.sync();
  if (ready && (restart_.rewrite.empty() || commit_own_records(restart_.rewrite) == Status::ok))
    return true;
  write_limit_ = 0;
  changing_ = false;
  return false;
}

bool CoreFtl::store(Key key, SectorView data, Cause cause, Mark* mark) {
  const Stream stream = placement_ ? placement_->place(key) : host_stream(layout_.base);
  const Record record{Record::Kind::data, key, restart_.next_version++,
                      directory_.last_mark().version, mark};
  if (mark != nullptr) {
    mark->version = record.version;
    mark->digest = directory_.digest_with(key, record.version);
  }
  const auto place = allocator_.store(stream, record, data, cause);
  if (!place) {
    write_limit_ = 0;
    return false;
  }
  directory_.bind(key, place, record.version);
  ++(cause == Cause::host ? host_sectors_ : metadata_sectors_);
  return true;
}

bool CoreFtl::store_own_record(Key key, Mark* mark) {
  std::array<std::byte, kSectorBytes> data{};
  if (key == layout_.epochs_key()) {
    restart_.epochs.save(data);
  } else if (cells_ != nullptr) {
    const std::uint32_t first = (number(key) - layout_.sectors) * kTrimMapSectors;
    for (std::uint32_t i = 0; i < std::min(kTrimMapSectors, layout_.sectors - first); ++i) {
      data[i / 8] |= static_cast<std::byte>(directory_.find(Key{first + i}) == Slot::none) << i % 8;
    }
  }
  return store(key, data, Cause::metadata, mark);
}

Status CoreFtl::finish(const Mark& mark) {
  allocator_.sync();
  directory_.commit(mark);
  renew_budget();
  return Status::ok;
}

Status CoreFtl::commit_own_records(const std::vector<Key>& keys) {
  Mark mark{.trims = trims_.for_mark().value()};
  for (const Key& key : keys) {
    if (!store_own_record(key, &key == &keys.back() ? &mark : nullptr)) return Status::read_only;
  }
  return finish(mark);
}

std::vector<Key> CoreFtl::take_dirty_trim_maps() {
  std::vector<Key> keys;
  for (const std::uint32_t part : trims_.dirty_parts()) keys.push_back(layout_.trim_map_key(part));
  trims_.clear();
  return keys;
}

Status CoreFtl::read(Sector sector, SectorBuffer data) {
  const Slot slot = directory_.find(key_of(sector));
  if (slot != Slot::none) {
    return store_->read(space_.place(slot), directory_.record_in(slot), data) ? Status::ok
                                                                              : Status::damaged;
  }
  if (cells_ != nullptr) std::memset(data.data(), 0, kSectorBytes);
  return Status::ok;
}

std::uint64_t CoreFtl::pages_under(Sector first, std::uint64_t count) const {
  std::uint64_t pages = 0;
  for (std::uint32_t key = number(key_of(first)); count > 0; ++key, --count) {
    const Slot slot = directory_.find(Key{key});
    if (slot != Slot::none) pages += layout_.shape(space_.place(slot).format).pages;
  }
  return pages;
}

Status CoreFtl::prepare_write(Sector sector) {
  if (write_limit_ == 0 || (!changing_ && !begin_changes())) return Status::read_only;
  if (budget() == 0) return write_limit_ == 0 ? Status::read_only : Status::must_commit;
  if (directory_.find(key_of(sector)) == Slot::none) trims_.remove(number(key_of(sector)));
  return Status::ok;
}

Status CoreFtl::write(Sector sector, SectorView data) {
  if (const Status status = prepare_write(sector); status != Status::ok) return status;
  return store(key_of(sector), data, Cause::host, nullptr) ? Status::ok : Status::read_only;
}

Status CoreFtl::write_and_commit(Sector sector, SectorView data) {
  if (const Status status = prepare_write(sector); status != Status::ok) return status;
  if (!trims_.for_mark()) {
    for (const Key key : take_dirty_trim_maps()) {
      if (!store_own_record(key, nullptr)) return Status::read_only;
    }
  }
  Mark mark{.trims = trims_.for_mark().value()};
  return store(key_of(sector), data, Cause::host, &mark) ? finish(mark) : Status::read_only;
}

Status CoreFtl::trim(Sector first, std::uint64_t count) {
  if (write_limit_ == 0) return Status::read_only;
  Extent trimmed;
  for (std::uint32_t sector = number(key_of(first)); count > 0; ++sector, --count) {
    if (directory_.find(Key{sector}) == Slot::none) continue;
    if (!begin_changes() || write_limit_ == 0) return Status::read_only;
    if (trimmed.count == 0) trimmed.first = sector;
    trimmed.count = sector + 1 - trimmed.first;
    if (placement_) placement_->forget(Key{sector});
    directory_.unbind(Key{sector});
  }
  trims_.add(trimmed);
  return Status::ok;
}

Status CoreFtl::commit() {
  if (!directory_.changed()) return Status::ok;
  if (write_limit_ == 0) return Status::read_only;
  std::vector<Key> keys = take_dirty_trim_maps();
  if (keys.empty()) keys.push_back(layout_.epochs_key());
  return commit_own_records(keys);
}

void CoreFtl::close() {
  const bool blank = restart_.next_version == 1;
  if (cells_ == nullptr || blank || restart_.sealed || directory_.changed() || !begin_changes())
    return;
  write_checkpoint(tables(), allocator_, restart_.epochs, restart_.next_version);
  write_limit_ = 0;
}

Statistics CoreFtl::statistics() const {
  const Allocator::Counters& moves = allocator_.counters();
  Statistics statistics{host_sectors_,
                        moves.relocated,
                        metadata_sectors_ + moves.stored_in_place,
                        directory_.live(),
                        0,
                        {}};
  for (const Format format : {Format::uncoded, Format::coded}) {
    statistics.live_cells +=
        directory_.live_in(format) * layout_.shape(format).pages * layout_.geometry.page_cells();
  }
  const auto count = [&](const char* name, std::uint64_t events) {
    statistics.figures.push_back({name, static_cast<double>(events), true});
  };
  count("wear_levelling_sectors", moves.levelled);
  count("read_retries", store_->counters().read_retries);
  count("lost_in_relocation", moves.lost);
  if (layout_.uses(Format::coded)) {
    count("slots_spent", moves.slots_spent);
    count("headers_spent_first", store_->counters().headers_spent);
  }
  if (layout_.base == Format::coded) count("slot_levelling_sectors", moves.unstalled);
  if (placement_) placement_->add_figures(statistics.figures);
  return statistics;
}

}  // namespace flashcode
