#include "diagnostics/sustain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "engines/fleet.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {
namespace {

constexpr int window_count = 10;
constexpr double ranges_a_window = 4;
constexpr double longest_range_seconds = 1;

/// A fleet for each GPU, or else the CPU's.
std::vector<Fleet> fleets_to_sustain(const Hardware& hardware) {
    FleetOptions options{hardware};
    options.streams_per_gpu = 2;
    options.leaves_stragglers = false;
    std::vector<Fleet> fleets;
    Fleet all = make_fleet(options);
    for (const int device : all.devices) {
        options.devices = {device};
        fleets.push_back(make_fleet(options));
    }
    if (!fleets.empty()) return fleets;
    options.backend = all.backend;
    fleets.push_back(make_fleet(options));
    return fleets;
}

/// The tally of a range that takes about `seconds`.
Tally first_tally(Engine& engine, const Point& point, double seconds) {
    engine.run(point, bench_seed, {0, 1});  // A GPU loads its kernels in its first range.
    for (std::uint64_t size = engine.width(point);; size *= 2) {
        const Stopwatch clock;
        Tally tally = engine.run(point, bench_seed, {0, size});
        if (clock.seconds() >= seconds / 2) return tally;
    }
}

/// What the workers have done, in windows of time.
class Workbook {
  public:
    Workbook(const std::vector<Fleet>& fleets, double seconds) : window_seconds_(seconds / window_count) {
        for (const Fleet& fleet : fleets) {
            engines_.push_back({fleet.name()});
            for (int window = 1; window <= window_count; ++window)
                engines_.back().windows.push_back({window * window_seconds_});
        }
    }

    /// A range's steps are spread over the windows that it ran in.
    void add_range(std::size_t engine, double began, double ended, double steps, bool right) {
        const std::scoped_lock lock(mutex_);
        std::vector<SustainWindow>& windows = engines_[engine].windows;
        for (SustainWindow& window : windows) {
            const double overlap =
                std::min(ended, window.end_seconds) - std::max(began, window.end_seconds - window_seconds_);
            if (overlap > 0) window.steps_a_second += steps * overlap / (ended - began) / window_seconds_;
        }
        SustainWindow& last = windows[std::min(windows.size() - 1, static_cast<std::size_t>(ended / window_seconds_))];
        ++last.ranges;
        last.wrong_ranges += right ? 0 : 1;
    }

    void add_failure(std::size_t engine, const std::string& failure) {
        const std::scoped_lock lock(mutex_);
        if (!engines_[engine].failure) engines_[engine].failure = failure;
    }

    void add_health(std::size_t engine, int window, const Health& health) {
        const std::scoped_lock lock(mutex_);
        engines_[engine].windows[window].health = health;
    }

    [[nodiscard]] std::string state() {
        const std::scoped_lock lock(mutex_);
        const bool troubled = std::ranges::any_of(
            engines_, [](const SustainedEngine& one) { return one.failure || one.wrong_ranges() > 0; });
        return troubled ? "AN ENGINE HAS GONE WRONG" : "all results agree";
    }

    /// What went wrong after the windows that are kept counts in the last of them.
    std::vector<SustainedEngine> close(int windows) && {
        for (SustainedEngine& engine : engines_) {
            const std::uint64_t wrong = engine.wrong_ranges();
            engine.windows.resize(std::max(windows, 1));
            engine.windows.back().wrong_ranges += wrong - engine.wrong_ranges();
        }
        return std::move(engines_);
    }

  private:
    double window_seconds_;
    std::mutex mutex_;
    std::vector<SustainedEngine> engines_;
};

/// A thread for each engine. What `work` throws goes in the book.
std::vector<std::jthread> start_workers(const std::vector<Fleet>& fleets, Workbook& book,
                                        const std::function<void(std::size_t, Engine&)>& work) {
    std::vector<std::jthread> workers;
    for (std::size_t fleet = 0; fleet < fleets.size(); ++fleet) {
        for (const std::unique_ptr<Engine>& engine : fleets[fleet].engines) {
            workers.emplace_back([&book, work, fleet, own = engine.get()] {
                try {
                    work(fleet, *own);
                } catch (const std::exception& error) {
                    book.add_failure(fleet, error.what());
                }
            });
        }
    }
    return workers;
}

}  // namespace

double SustainedEngine::steps_a_second() const {
    double sum = 0;
    for (const SustainWindow& window : windows) sum += window.steps_a_second;
    return sum / static_cast<double>(windows.size());
}

double SustainedEngine::drift() const {
    return windows.front().steps_a_second > 0 ? windows.back().steps_a_second / windows.front().steps_a_second - 1 : 0;
}

std::uint64_t SustainedEngine::wrong_ranges() const {
    std::uint64_t wrong = 0;
    for (const SustainWindow& window : windows) wrong += window.wrong_ranges;
    return wrong;
}

Sustained run_sustained(const SustainRequest& request, const Hardware& hardware, SensorLog& sensors) {
    const std::vector<Fleet> fleets = fleets_to_sustain(hardware);
    const Point& point = request.bench_case.point;
    const double window_seconds = request.seconds / window_count;
    const Tally expected = first_tally(*fleets.front().engines.front(), point,
                                       std::min(window_seconds / ranges_a_window, longest_range_seconds));
    Workbook book(fleets, request.seconds);
    const auto repeats_right = [&](Engine& engine) {
        return engine.run(point, bench_seed, {0, expected.trials()}) == expected;
    };
    // Loading kernels and growing arrays would slow the first window, and so hide a drift.
    start_workers(fleets, book, [&](std::size_t fleet, Engine& engine) {
        if (!repeats_right(engine)) book.add_range(fleet, 0, 0, 0, false);
    }).clear();

    sensors.take_lap();
    const Stopwatch clock;
    std::vector<std::jthread> workers = start_workers(fleets, book, [&](std::size_t fleet, Engine& engine) {
        for (double began = clock.seconds(); began < request.seconds && !request.cancel;) {
            const bool right = repeats_right(engine);
            const double ended = clock.seconds();
            book.add_range(fleet, std::exchange(began, ended), ended, static_cast<double>(expected.steps), right);
        }
    });
    int windows = 0;
    while (windows < window_count && !request.cancel) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        if (clock.seconds() < (windows + 1) * window_seconds) continue;
        const SensorLog::ByDevice lap = sensors.take_lap();
        for (std::size_t index = 0; index < fleets.size(); ++index) {
            const std::vector<int>& own = fleets[index].devices;
            if (!own.empty() && lap.contains(own.front())) book.add_health(index, windows, lap.at(own.front()));
        }
        ++windows;
        request.on_window(
            fmt::format("sustained for {:g} of {:g} s; {}", windows * window_seconds, request.seconds, book.state()));
    }
    workers.clear();
    return {request.bench_case.name, expected.trials(), std::move(book).close(windows), windows < window_count};
}

}  // namespace ringmarch::detail
