package dev.qtrace.viewer.corpus;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.render.json.JsonReport;
import dev.qtrace.viewer.report.TraceDiagnosis;

/** The verdict of {@code report --json}, and its first finding above {@code info}. Without one, the rest is empty. */
record Answer(String verdict, String severity, String kind, String culprit, String queueClass) {
    static Answer of(Model model) {
        JsonNode report = JsonReport.of(TraceDiagnosis.of(model));
        JsonNode alarm = report.get("findings")
                .valueStream()
                .filter(finding -> !finding.get("severity").asText().equals("info"))
                .findFirst()
                .orElse(report.path("none"));
        String queueClass = report.get("queues")
                .valueStream()
                .filter(queue -> queue.get("id").equals(alarm.path("queue")))
                .map(queue -> queue.get("class").asText())
                .findFirst()
                .orElse("");
        return new Answer(
                report.get("verdict").asText(),
                alarm.path("severity").asText(),
                alarm.path("kind").asText(),
                alarm.at("/culprit/method").asText(""),
                queueClass);
    }

    boolean isAlarm() {
        return !kind.isEmpty();
    }

    /** Without the culprit's package. */
    @Override
    public String toString() {
        return isAlarm() ? (kind + " " + culprit.replaceFirst("^([a-z]\\w*\\.)+(?=[A-Z])", "")).strip() : verdict;
    }
}
