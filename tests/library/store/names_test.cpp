/// A store names its curves and parameters, so that one from a release with fewer of them still opens.

#include "store/store.hpp"
#include "support/experiments.hpp"
#include "support/folder.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {
namespace {

class StoredNames : public FolderTest {
  protected:
    static Experiment observation(std::uint64_t trials, const std::optional<std::filesystem::path>& out = {}) {
        return {.points = {erratic_point(7, 2, Density{0.5}, 0.1)}, .trials = trials, .out = out, .at = {4}};
    }

    /// Stores 20 trials, with `change` made to the JSON of the record. With one step, each list has a sum a curve.
    static void store(const std::string& folder, const std::function<void(Json&)>& change) {
        observe(observation(20, folder));
        StoreWriter writer(folder);
        const Store stored = writer.load();
        Json record = Json::parse(dump_with_lists(record_json(stored.records.front())));
        change(record);
        writer.rewrite(stored.manifest.info, {record_from(parse_shallow_json(record.dump()))});
    }

    static void store_without_consensus(const std::string& folder) {
        store(folder, [](Json& record) {
            for (const char* list : {"curves", "sums", "squares"})
                record["tally"]["observed"][list].erase(curve_index(Observable::consensus));
        });
    }

    static std::vector<std::optional<double>> means_of(const Results& results) {
        std::vector<std::optional<double>> means;
        for (const Curve& curve : curves_of(results.points.front().point, results.points.front().tally))
            means.push_back(curve.readings.front().mean);
        return means;
    }

    static std::vector<std::optional<double>> means_without_consensus(std::uint64_t trials) {
        std::vector<std::optional<double>> means = means_of(observe(observation(trials)));
        means[curve_index(Observable::consensus)].reset();
        return means;
    }
};

TEST_F(StoredNames, FindEachCurveInAnyOrder) {
    store("reordered", [](Json& record) {
        for (const char* list : {"curves", "sums", "squares"})
            std::swap(record["tally"]["observed"][list][0], record["tally"]["observed"][list][6]);
    });
    EXPECT_EQ(means_of(load("reordered")), means_of(observe(observation(20))));
}

TEST_F(StoredNames, LeaveAMissingCurveEmptyAndTheOthersWhole) {
    store_without_consensus("old");
    EXPECT_EQ(means_of(load("old")), means_without_consensus(20));
    EXPECT_TRUE(verify({.store = "old", .trials = max_trials}).passed());
    EXPECT_TRUE(verify({.store = "old", .trials = 5}).passed());
}

TEST_F(StoredNames, KeepACurveEmptyThatOnlyLaterTrialsHave) {
    store_without_consensus("old");
    EXPECT_EQ(means_of(observe(observation(50, "old"))), means_without_consensus(50));
    EXPECT_EQ(means_of(load("old")), means_without_consensus(50));
}

TEST_F(StoredNames, MergeWithAStoreThatHasMoreCurves) {
    store_without_consensus("old");
    observe(observation(20, "same"));
    Experiment overlapping = observation(30, "overlapping");
    overlapping.shard = {1, 2};
    observe(overlapping);
    EXPECT_EQ(means_of(merge({.stores = {"same", "old"}})), means_without_consensus(20));
    EXPECT_EQ(means_of(merge({.stores = {"old", "overlapping"}})), means_without_consensus(30));
}

TEST_F(StoredNames, AreRefusedIfUnknownOrRepeated) {
    const auto storing = [](const char* folder, const char* place, const Json& value) {
        return [=] { store(folder, [&](Json& record) { record[Json::json_pointer(place)] = value; }); };
    };
    EXPECT_THAT(storing("a", "/tally/observed/curves/0", "wind"), refuses_with<std::runtime_error>("wind"));
    EXPECT_THAT(storing("b", "/point/wind", 0.5), refuses_with<std::runtime_error>("wind"));
    EXPECT_THAT(storing("c", "/tally/observed/curves/0", "moved"), refuses_with<std::runtime_error>("their names"));
}

}  // namespace
}  // namespace ringmarch::detail
