// Random series of commands on three stores, against a plain model of which trials each should hold.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>
#include <set>

#include "frontend/frontend.hpp"
#include "ringmarch/sweep.hpp"
#include "store/store.hpp"
#include "support/folder.hpp"

namespace ringmarch::detail {
namespace {

/// A point of a small arena, under one seed.
struct ModelPoint {
    double p = 0;
    double r = 0;
    Goal goal = Goal::local;
    std::uint64_t seed = 0;

    auto operator<=>(const ModelPoint&) const = default;
};

struct Held {
    std::set<std::uint64_t> trials;
    std::uint64_t wanted = 0;
};

struct ModelStore {
    std::map<ModelPoint, Held> held;
    Shard shard;
};

class StoreModel : public FolderTest {
  protected:
    void play(unsigned seed) {
        random_.seed(seed);
        stores_.clear();
        for (const char* name : {"a", "b", "c"}) std::filesystem::remove_all(name);
        for (int turn = 0; turn < 12 && !HasFailure(); ++turn) {
            const std::string name = pick<std::string>({"a", "b", "c"});
            const auto kind = random_() % 5;
            if (kind == 0 && !stores_.empty()) {
                merge_into(name);
            } else if (kind <= 2 && stores_.contains(name)) {
                go_on(name);
            } else {
                run_points(name);
            }
            if (stores_.contains(name)) expect_as_modelled(name);
        }
    }

    std::map<std::string, int> met;

  private:
    template <class Value>
    Value pick(const std::vector<Value>& values) {
        return values[random_() % values.size()];
    }
    bool one_in(unsigned count) { return random_() % count == 0; }

    std::set<std::uint64_t> seeds_in(const std::string& name) {
        std::set<std::uint64_t> seeds;
        if (!stores_.contains(name)) return seeds;
        for (const auto& [subject, held] : stores_[name].held) seeds.insert(subject.seed);
        return seeds;
    }

    static ModelPoint subject_of(const Record& record) {
        return {record.point.p, record.point.r, record.point.until, record.seed};
    }

    static Results command(const std::optional<std::filesystem::path>& store, Settings flags,
                           bool is_interrupted = false) {
        flags.set("backend", "cpu");
        flags.set("threads", "1");
        std::atomic<bool> cancel = false;
        Hooks hooks{.cancel = &cancel};
        if (is_interrupted) hooks.on_trial = [&](const ListedTrial&) { cancel = true; };
        return run(experiment_as_written(configure(store, flags, {})), hooks);
    }

    /// Runs the command, which asks for these subjects and trials.
    void expect_run(const std::string& name, bool goes_on, const Settings& flags,
                    const std::map<ModelPoint, std::uint64_t>& asked) {
        const bool is_interrupted = one_in(4);
        const Results results = command(goes_on ? std::optional(name) : std::nullopt, flags, is_interrupted);
        EXPECT_EQ(results.points.size(), asked.size());
        std::map<ModelPoint, RangeSet> saved;
        for (const Record& record : read_store(name).records) saved[subject_of(record)] = record.done;
        ModelStore& store = stores_[name];
        const auto [index, count] = store.shard;
        for (const auto& [subject, trials] : asked) {
            Held& held = store.held[subject];
            held.wanted = trials;
            for (std::uint64_t trial = trials * index / count; trial < trials * (index + 1) / count; ++trial) {
                // An interrupted run may have done any of its own.
                const bool is_saved = RangeSet({trial, trial + 1}).without(saved[subject]).empty();
                if (!results.cancelled || is_saved) held.trials.insert(trial);
                met["trials cut off"] += is_saved ? 0 : 1;
            }
        }
    }

    void run_points(const std::string& name) {
        const std::set<double> ps{pick<double>({0, 0.1}), pick<double>({0, 0.1, 0.3, 0.5})};
        const auto trials = pick<std::uint64_t>({10, 40, 90});
        const std::set<std::uint64_t> seeds = seeds_in(name);
        const std::uint64_t seed = seeds.empty() || one_in(8) ? random_() % 2 : *seeds.begin();
        const Shard shard = one_in(4) ? Shard{random_() % 2, 2} : Shard{};
        Settings flags;
        for (const auto& [key, text] : std::map<std::string, std::string>{
                 {"length", "8"}, {"tracks", "2"}, {"locusts", "5"}, {"out", name}, {"seed", fmt::to_string(seed)}})
            flags.set(key, text);
        if (shard.count > 1) flags.set("shard", fmt::format("{}/2", shard.index));
        const bool is_table = one_in(2);
        TextTable table{{"p", "trials"}};
        std::map<ModelPoint, std::uint64_t> asked;
        for (const double p : ps) {
            const std::uint64_t own = is_table ? trials + table.size() : trials;
            asked[{p, 0, *ps.rbegin() > 0 ? Goal::global : Goal::local, seed}] = own;
            table.push_back({fmt::to_string(p), fmt::to_string(own)});
        }
        if (is_table) {
            flags.set_points(table);
        } else {
            flags.set("erratic", fmt::to_string(fmt::join(ps, ", ")));
            flags.set("trials", fmt::to_string(trials));
        }
        if (!seeds.empty() && !seeds.contains(seed)) {
            EXPECT_THROW(command({}, flags), InputError);
            return;
        }
        stores_[name].shard = shard;
        expect_run(name, false, flags, asked);
    }

    void go_on(const std::string& name) {
        Settings flags;
        const std::set<std::uint64_t> seeds = seeds_in(name);
        const std::uint64_t seed = pick(std::vector(seeds.begin(), seeds.end()));
        if (seeds.size() > 1) {
            EXPECT_THROW(command(name, flags), InputError);
            flags.set("seed", fmt::to_string(seed));
            ++met["pooled seeds"];
        }
        const auto changed = pick<std::string>({"", "", "erratic", "stall"});
        const auto value = pick<double>({0, 0.1});
        const std::uint64_t trials = changed.empty() && one_in(2) ? 0 : pick<std::uint64_t>({30, 120});
        if (!changed.empty()) flags.set(changed, fmt::to_string(value));
        if (trials > 0) flags.set("trials", fmt::to_string(trials));
        std::map<ModelPoint, std::uint64_t> asked;
        for (const auto& [stored, held] : stores_[name].held) {
            ModelPoint subject = stored;
            if (!changed.empty()) (changed == "erratic" ? subject.p : subject.r) = value;
            if (subject.seed == seed) asked[subject] = trials > 0 ? trials : held.wanted;
        }
        expect_run(name, true, flags, asked);
        ++met["going on"];
    }

    void merge_into(const std::string& name) {
        Merge request{.out = name, .hardware = {.backend = Backend::cpu, .threads = 1}};
        ModelStore merged = stores_.contains(name) ? ModelStore{stores_[name].held, {}} : ModelStore{};
        for (const auto& [source, store] : stores_) {
            if (!request.stores.empty() && one_in(2)) continue;
            request.stores.emplace_back(source);
            for (const auto& [subject, held] : store.held) {
                merged.held[subject].trials.insert(held.trials.begin(), held.trials.end());
                merged.held[subject].wanted = std::max(merged.held[subject].wanted, held.wanted);
            }
        }
        merge(request);
        stores_[name] = merged;
        ++met["merges"];
    }

    void expect_as_modelled(const std::string& name) {
        const std::vector<Record> records = read_store(name).records;
        ASSERT_EQ(records.size(), stores_[name].held.size());
        for (const Record& record : records) {
            const Held& held = stores_[name].held.at(subject_of(record));
            RangeSet done;
            StepCount steps = 0;
            for (const std::uint64_t trial : held.trials) {
                done.add({trial, trial + 1});
                steps += steps_of(record)[trial];
            }
            EXPECT_EQ(record.done, done) << describe(record.point);
            EXPECT_EQ(record.target, held.wanted) << describe(record.point);
            EXPECT_TRUE(record.tally.steps == steps) << describe(record.point);
        }
    }

    /// Of each trial, from a run without a store.
    const std::vector<std::uint64_t>& steps_of(const Record& record) {
        std::vector<std::uint64_t>& steps = steps_[subject_of(record)];
        if (!steps.empty()) return steps;
        steps.resize(120);
        run({.points = {record.point},
             .trials = steps.size(),
             .seed = record.seed,
             .hardware = {.backend = Backend::cpu}},
            {.on_trial = [&](const ListedTrial& one) { steps[one.trial] = one.result.steps; }});
        return steps;
    }

    std::mt19937 random_{0};
    std::map<std::string, ModelStore> stores_;
    std::map<ModelPoint, std::vector<std::uint64_t>> steps_;
};

TEST_F(StoreModel, HoldsAfterRandomRunsInterruptionsAndMerges) {
    for (unsigned seed = 0; seed < 40 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        play(seed);
    }
    for (const char* event : {"trials cut off", "pooled seeds", "going on", "merges"})
        EXPECT_GT(met[event], 10) << event;
}

}  // namespace
}  // namespace ringmarch::detail
