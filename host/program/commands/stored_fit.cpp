#include "commands/stored_fit.hpp"

#include "front/plot_data.hpp"
#include "ringmarch/config.hpp"
#include "terminal/messages.hpp"

namespace ringmarch::detail {

Fit fit_stores(const std::vector<std::filesystem::path>& folders, const Settings& flags) {
    const FitOptions options = read_fit_options(flags);
    const std::optional<Estimator> estimator = read_estimator(flags);
    std::vector<Results> stores;
    stores.reserve(folders.size());
    for (const std::filesystem::path& folder : folders) stores.push_back(load_means(folder, estimator, options.where));
    for (const Results& results : stores) {
        for (const Warning& warning : results.warnings) {
            // The fit says what these mean for a curve.
            using enum Warning::Kind;
            if (warning.kind != doubtful && warning.kind != censored && warning.kind != never &&
                warning.kind != none_finish)
                tell_warning(warning.message);
        }
    }
    return fit({stores.begin(), stores.end()}, options);
}

}  // namespace ringmarch::detail
