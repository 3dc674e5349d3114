#include "experiment/saver.hpp"

#include <algorithm>

#include "experiment/results.hpp"
#include "ringmarch/formats.hpp"

namespace ringmarch::detail {
namespace {

constexpr double shortest_interval = 2;
constexpr double longest_store_interval = 60;
// Together these keep saving under 2% of one thread's time.
constexpr double store_cost_share = 0.013;
constexpr double csv_cost_share = 0.005;
/// About half a second of writing.
constexpr std::size_t most_rows_in_a_hurry = 3'000'000;
constexpr std::size_t rows_like_one_summary = 100;

}  // namespace

void export_csv(const std::filesystem::path& folder, const Results& results) {
    replace_file(folder / summary_name, [&](const Sink& write) { write_summary_csv(results, write); });
    replace_file(folder / histograms_name, [&](const Sink& write) { write_histograms_csv(results, write); });
}

Saver::Saver(StoreWriter& writer, const std::vector<Record>& records, RunInfo info)
    : writer_(writer),
      originals_(records.data()),
      copies_(records),
      info_(std::move(info)),
      earlier_seconds_(info_.seconds) {}

void Saver::begin() {
    writer_.rewrite(info_, copies_);
    store_pace_ = csv_pace_ = {{}, shortest_interval / 2};
}

void Saver::save(Dispatcher& dispatcher, bool tidy) {
    std::map<std::size_t, const Record*> changed;
    for (auto& [original, copy] : dispatcher.take_changed()) {
        const auto index = static_cast<std::size_t>(original - originals_);
        changed[index] = &(copies_[index] = std::move(copy));
    }
    info_.seconds = earlier_seconds_ + clock_.seconds();
    if (tidy && writer_.is_bloated()) {
        writer_.rewrite(info_, copies_);
    } else if (!changed.empty()) {
        writer_.update(info_, changed);
    }
}

void Saver::keep_up(Dispatcher& dispatcher) {
    if (store_pace_.since.seconds() < store_pace_.interval) return;
    const Stopwatch store_cost;
    save(dispatcher, true);
    store_pace_ = {{}, std::clamp(store_cost.seconds() / store_cost_share, shortest_interval, longest_store_interval)};

    if (csv_pace_.since.seconds() < csv_pace_.interval || !csv_is_quick()) return;
    const Stopwatch csv_cost;
    export_csv(writer_.folder(), results_from(copies_, info_));
    csv_pace_ = {{}, csv_cost.seconds() / csv_cost_share};
}

bool Saver::csv_is_quick() const {
    std::size_t rows = 0;
    for (const Record& record : copies_) rows += rows_like_one_summary + record.tally.histogram.size();
    return rows <= most_rows_in_a_hurry;
}

void Saver::finish(Dispatcher& dispatcher, bool hurry) {
    save(dispatcher, !hurry);
    if (!hurry || csv_is_quick()) export_csv(writer_.folder(), results_from(std::move(copies_), info_));
}

}  // namespace ringmarch::detail
