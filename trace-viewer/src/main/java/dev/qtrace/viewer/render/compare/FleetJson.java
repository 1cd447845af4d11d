package dev.qtrace.viewer.render.compare;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.json.JsonReport;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.report.compare.Fleet;
import dev.qtrace.viewer.report.compare.Fleet.Site;
import dev.qtrace.viewer.report.compare.Measure;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The report on many traces, for scripts. It has the shape of the report on one, so a script written for that still
 * works: queues and blockers are numbered anew across the traces, and each entry names its trace.
 */
public final class FleetJson {
    private final ObjectNode report =
            JsonNodeFactory.instance.objectNode().put("format", 1).put("complete", true);
    private final ArrayNode queues = report.putArray("queues");
    private final ArrayNode blockers = report.putArray("blockers");
    private final ArrayNode findings = report.putArray("findings");
    private final ArrayNode pools = report.putArray("pools");
    private final ArrayNode unexplained = report.putArray("unexplained");
    private final ArrayNode traces = report.putArray("traces");
    private final Map<String, List<ObjectNode>> bySeverity = new HashMap<>();

    public void add(Trace trace, TraceDiagnosis diagnosis) {
        String name = trace.path().toString();
        ObjectNode single = JsonReport.of(diagnosis);
        Map<JsonNode, Integer> ids = renumber(single.remove("queues"), queues, name);
        Map<JsonNode, Integer> blockerIds = renumber(single.remove("blockers"), blockers, name);
        for (JsonNode pool : single.remove("pools")) {
            pools.add(((ObjectNode) pool).put("trace", name).put("queue", ids.get(pool.get("queue"))));
        }
        single.remove("unexplained").forEach(wait -> unexplained.add(((ObjectNode) wait).put("trace", name)));
        for (JsonNode finding : single.remove("findings")) {
            ObjectNode renumbered = ((ObjectNode) finding)
                    .put("trace", name)
                    .put("queue", ids.get(finding.get("queue")))
                    .put("blocker", blockerIds.get(finding.get("blocker")));
            JsonNode ownIds = finding.path("consequences");
            ArrayNode consequences = renumbered.putArray("consequences");
            ownIds.valueStream().filter(ids::containsKey).forEach(id -> consequences.add(ids.get(id)));
            bySeverity
                    .computeIfAbsent(finding.path("severity").asText(), unused -> new ArrayList<>())
                    .add(renumbered);
        }
        report.put(
                "ignored", report.path("ignored").asInt() + diagnosis.ignored().size());
        if (!diagnosis.model().summary().complete()) {
            report.put("complete", false);
        }
        Header header = trace.header();
        traces.addObject()
                .put("trace", name)
                .put("pid", header.pid())
                .put("host", header.host())
                .put("main", header.main())
                .setAll(single.<ObjectNode>without("format"));
    }

    /** Moves one trace's entries to those of all, and returns the new id for each old one. */
    private static Map<JsonNode, Integer> renumber(JsonNode own, ArrayNode all, String trace) {
        Map<JsonNode, Integer> ids = new HashMap<>();
        for (JsonNode entry : own) {
            ids.put(entry.get("id"), all.size() + 1);
            ObjectNode moved = ((ObjectNode) entry).put("trace", trace).set("idInTrace", entry.get("id"));
            all.add(moved.put("id", all.size() + 1));
        }
        return ids;
    }

    public void print(Fleet fleet, PrintWriter out) {
        for (Severity severity : List.of(Severity.CRITICAL, Severity.WARNING, Severity.INFO)) {
            findings.addAll(bySeverity.getOrDefault(severity.id(), List.of()));
        }
        ArrayNode sites = report.putArray("sites");
        fleet.sites().forEach(site -> describe(site, sites.addObject()));
        JsonReport.print(report, out);
    }

    private static void describe(Site site, ObjectNode json) {
        json.put("name", site.first().name())
                .put("class", site.first().className())
                .put("createdAt", site.first().site().createdAt())
                .put("jvms", site.members().size());
        ObjectNode medians = json.putObject("median");
        ObjectNode highest = json.putObject("max");
        for (Measure measure : Measure.values()) {
            medians.put(measure.id, known(site.median(measure)));
            highest.put(measure.id, known(site.max(measure)));
        }
        json.putNull("outlier");
        site.outlier()
                .ifPresent(outlier -> json.putObject("outlier")
                        .put("trace", outlier.jvm().trace().path().toString())
                        .put("measure", outlier.measure().id)
                        .put("value", outlier.value())
                        .put("others", outlier.others()));
    }

    private static @Nullable Double known(double figure) {
        return figure < 0 ? null : figure;
    }
}
