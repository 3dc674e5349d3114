#include "trial_table.hpp"

#include <unistd.h>

#include "ringmarch/error.hpp"
#include "text/wording.hpp"

namespace ringmarch::python {

void TrialTable::require_room(double trials) {
    constexpr double bytes_a_trial = 130;  // Its row, spare capacity, and its place in each of the arrays.
    const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    const double most = memory / bytes_a_trial;
    if (trials <= most) return;
    throw ParameterError({"per_trial", "True"}, "this machine's memory holds at most " +
                                                    detail::with_commas(static_cast<std::uint64_t>(most)) +
                                                    " trials; give the name of a file for more");
}

void TrialTable::add(const ListedTrial& listed, detail::TrialFields& fields) {
    if (listed.point >= points_.size()) points_.resize(listed.point + 1);
    points_[listed.point].number = listed.number;
    points_[listed.point].rows.push_back(
        {listed.trial, listed.result, has(detail::TrialFields::locusts) ? fields.locusts_of(listed) : 0,
         has(detail::TrialFields::heading) ? fields.heading_of(listed) : detail::FinalHeading{}});
    ++size_;
}

}  // namespace ringmarch::python
