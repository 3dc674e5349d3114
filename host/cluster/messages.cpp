#include "cluster/messages.hpp"

#include "model/packed_result.hpp"
#include "ringmarch/version.hpp"
#include "store/codec.hpp"
#include "store/manifest.hpp"

namespace ringmarch::detail {
namespace {

Json body_of(const Hello& hello) { return {{"hello", {hello.workers, hello.fingerprint}}}; }
Json body_of(const JobRequest& request) { return {{"request", request.width}}; }
Json body_of(const Goodbye& goodbye) { return {{"goodbye", goodbye.reason}, {"interrupted", goodbye.interrupted}}; }
Json body_of(const Dismissal& /*dismissal*/) { return Json::object(); }
Json body_of(const Job& job) { return {{"job", {job.serial, job.task, job.range.begin, job.range.end}}}; }

Json body_of(const JobResult& result) {
    Json body = body_of(result.job);
    body["width"] = result.width;
    body["seconds"] = result.seconds;
    body["tally"] = tally_json(result.tally);
    Json& trials = body["trials"] = Json::array();
    for (const TrialResult& trial : result.trials) trials.push_back(pack_result(trial));
    return body;
}

Job job_from(const Json& body) {
    const Json& job = body.at("job");
    return {job.at(0), job.at(1), {job.at(2), job.at(3)}};
}

JobResult result_from(const Json& body) {
    JobResult result{job_from(body), tally_from(body.at("tally")), body.at("width"), body.at("seconds"), {}};
    for (const PackedResult packed : body.at("trials")) result.trials.push_back(unpack_result(packed));
    return result;
}

}  // namespace

std::vector<std::uint8_t> encode(const Message& message) {
    return Json::to_cbor(std::visit([](const auto& content) { return body_of(content); }, message));
}

Message decode(const std::vector<std::uint8_t>& bytes) {
    const Json body = Json::from_cbor(bytes);
    if (body.contains("hello")) return Hello{body["hello"].at(0), body["hello"].at(1)};
    if (body.contains("request")) return JobRequest{body["request"]};
    if (body.contains("goodbye")) return Goodbye{body["goodbye"], body.at("interrupted")};
    if (body.contains("tally")) return result_from(body);
    if (body.contains("job")) return job_from(body);
    return Dismissal{};
}

std::uint32_t fingerprint_of(const Experiment& experiment, bool lists_trials) {
    const Json run{version(),
                   stream_version,
                   lists_trials,
                   experiment.seed,
                   experiment.demand.trials,
                   or_null(experiment.demand.precision),
                   experiment.shard.index,
                   experiment.shard.count};
    std::uint32_t sum = checksum_of(run.dump());
    for (const Point& point : experiment.points) sum = checksum_of(point_json(point).dump(), sum);
    return sum;
}

}  // namespace ringmarch::detail
