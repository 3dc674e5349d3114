#include "scheduling/messages.hpp"

#include "model/packed_result.hpp"
#include "store/tally_codec.hpp"

namespace ringmarch::detail {
namespace {

Json body_of(const Hello& hello) { return {{"hello", {hello.workers, hello.fingerprint}}}; }
Json body_of(const JobRequest& request) { return {{"request", {request.width, request.takes_batches}}}; }
Json body_of(const Dismissal& /*dismissal*/) { return Json::object(); }

Json job_json(const Job& job) {
    return {job.serial, job.task, job.range.begin, job.range.end, job.lists_trials, job.estimator, job.max_steps};
}

Json body_of(const std::vector<Job>& jobs) {
    Json list = Json::array();
    for (const Job& job : jobs) list.push_back(job_json(job));
    return {{"jobs", list}};
}

Json parts_json(const Message& message) {
    Json parts = Json::array();
    for (const Message::Part& part : message.parts()) {
        const auto* mention = std::get_if<Mention>(&part);
        parts.push_back(mention != nullptr ? Json::array({mention->parameter, mention->value, mention->place})
                                           : Json(std::get<std::string>(part)));
    }
    return parts;
}

Json body_of(const Goodbye& goodbye) {
    Json body{{"goodbye", goodbye.cancelled}};
    if (goodbye.failure) body["failure"] = parts_json(*goodbye.failure);
    return body;
}

Json body_of(const Withdrawal& withdrawal) {
    Json body = body_of(withdrawal.jobs);
    body["successors"] = withdrawal.successors;
    body["withdrawal"] = parts_json(withdrawal.cause);
    return body;
}

Json body_of(const std::vector<JobResult>& results) {
    Json list = Json::array();
    for (const JobResult& result : results) {
        Json trials = Json::array();
        for (const TrialResult& trial : result.trials) trials.push_back(pack_result(trial));
        list.push_back(
            {job_json(result.job), tally_json(result.tally), result.width, result.seconds, std::move(trials)});
    }
    return {{"results", std::move(list)}};
}

Job job_from(const Json& job) {
    return {job.at(0), job.at(1), {job.at(2), job.at(3)}, job.at(4), job.at(5), job.at(6)};
}

std::vector<Job> jobs_from(const Json& body) {
    std::vector<Job> jobs;
    for (const Json& job : body.at("jobs")) jobs.push_back(job_from(job));
    return jobs;
}

Message message_from(const Json& parts) {
    Message message;
    for (const Json& part : parts) {
        message +=
            part.is_array() ? Message{Mention{part.at(0), part.at(1), part.at(2)}} : Message(part.get<std::string>());
    }
    return message;
}

Goodbye goodbye_from(const Json& body) {
    return {body.contains("failure") ? std::optional(message_from(body["failure"])) : std::nullopt, body.at("goodbye")};
}

Withdrawal withdrawal_from(const Json& body) {
    return {jobs_from(body), message_from(body.at("withdrawal")), body.at("successors")};
}

std::vector<JobResult> job_results_from(const Json& body) {
    std::vector<JobResult> results;
    for (const Json& one : body.at("results")) {
        results.push_back({job_from(one.at(0)), tally_from(one.at(1)), one.at(2), one.at(3), {}});
        for (const PackedResult packed : one.at(4)) results.back().trials.push_back(unpack_result(packed));
    }
    return results;
}

}  // namespace

std::vector<std::uint8_t> encode(const RankMessage& message) {
    return Json::to_cbor(std::visit([](const auto& content) { return body_of(content); }, message));
}

RankMessage decode(const std::vector<std::uint8_t>& bytes) {
    const Json body = Json::from_cbor(bytes);
    if (body.contains("hello")) return Hello{body["hello"].at(0), body["hello"].at(1)};
    if (body.contains("request")) return JobRequest{body["request"].at(0), body["request"].at(1)};
    if (body.contains("goodbye")) return goodbye_from(body);
    if (body.contains("withdrawal")) return withdrawal_from(body);
    if (body.contains("results")) return job_results_from(body);
    if (body.contains("jobs")) return jobs_from(body);
    return Dismissal{};
}

}  // namespace ringmarch::detail
