#include "experiment/saver.hpp"

#include <algorithm>

#include "experiment/results.hpp"
#include "formats/csv.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/observables.hpp"
#include "system/replacing.hpp"

namespace ringmarch::detail {
namespace {

constexpr double shortest_interval = 2;
constexpr double longest_store_interval = 60;
// Together these keep saving under 2% of one thread's time.
constexpr double store_cost_share = 0.013;
constexpr double csv_cost_share = 0.005;
/// About half a second of writing.
constexpr std::size_t most_rows_in_a_hurry = 3'000'000;
constexpr std::size_t rows_like_one_summary = 500;
constexpr std::size_t rows_like_one_reading = 30;

}  // namespace

void export_csv(const std::filesystem::path& folder, const Results& results, std::vector<Warning>& warnings) {
    for (const bool is_summary : {true, false}) {
        if (!is_summary && kind_of(results) != ExperimentKind::times) continue;
        const std::filesystem::path path = folder / (is_summary ? summary_name : histograms_name);
        const auto is_ours = [&] { return is_summary ? is_summary_csv(path, results) : is_histograms_csv(path); };
        if (std::filesystem::exists(path) && !(std::filesystem::is_regular_file(path) && is_ours())) {
            if (warnings.empty()) warnings.push_back({Warning::Kind::kept_file, {}, {}});
            Message& message = warnings.back().message;
            message += (message.parts().empty() ? "" : "; ") + keep_aside(path);
        }
        replace_file(
            path, [&](const Sink& write) { (is_summary ? write_summary_csv : write_histograms_csv)(results, write); });
    }
}

Saver::Saver(StoreWriter& writer, const std::vector<Record>& records, RunInfo info, HistoryEntry entry)
    : writer_(writer),
      originals_(records.data()),
      copies_(records),
      info_(std::move(info)),
      entry_(std::move(entry)),
      earlier_seconds_(info_.seconds) {}

void Saver::attempt(const std::function<void()>& saving) {
    try {
        if (!failure_) saving();
    } catch (const std::runtime_error& error) {
        failure_ = error.what();
    } catch (const std::bad_alloc&) {
        failure_ = "out of memory while saving to " + writer_.folder().string();
    }
}

void Saver::begin() {
    attempt([&] { writer_.rewrite(info_, copies_); });
    store_pace_ = csv_pace_ = {{}, shortest_interval / 2};
}

void Saver::save(Dispatcher& dispatcher, bool tidy) {
    std::map<std::size_t, const Record*> changed;
    for (auto& [original, copy] : dispatcher.take_changed()) {
        const auto index = static_cast<std::size_t>(original - originals_);
        changed[index] = &(copies_[index] = std::move(copy));
    }
    if (entry_ && !changed.empty()) {
        info_.history.push_back(*entry_);
        entry_.reset();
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
    attempt([&] { save(dispatcher, true); });
    store_pace_ = {{}, std::clamp(store_cost.seconds() / store_cost_share, shortest_interval, longest_store_interval)};

    if (csv_pace_.since.seconds() < csv_pace_.interval || !csv_is_quick()) return;
    const Stopwatch csv_cost;
    attempt([&] { export_csv(writer_.folder(), results_from(copies_, info_), warnings_); });
    csv_pace_ = {{}, csv_cost.seconds() / csv_cost_share};
}

bool Saver::csv_is_quick() const {
    std::size_t rows = 0;
    for (const Record& record : copies_)
        rows += rows_like_one_summary + record.tally.histogram.size() +
                rows_like_one_reading * record.tally.observed.at.size() * curve_count(record.point.k);
    return rows <= most_rows_in_a_hurry;
}

void Saver::finish(Dispatcher& dispatcher, bool hurry) {
    attempt([&] {
        save(dispatcher, !hurry);
        if (!hurry || csv_is_quick()) export_csv(writer_.folder(), results_from(std::move(copies_), info_), warnings_);
    });
}

}  // namespace ringmarch::detail
