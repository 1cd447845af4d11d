package dev.qtrace.viewer.render.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.report.PoolLatency;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.AgentCost;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The report for scripts. Fields may be added, and are never renamed. */
public final class JsonReport {
    private static final int FORMAT = 1;

    /** A pool's rejections are counted at every level of detail. */
    private static final String COUNTS =
            "enqueued dequeued removed failedOffers retriedOffers emptyPolls sizeCalls casAttempts casFailures waitNanos waits";

    private static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneId.of("UTC"));
    /** Escapes keep text from a trace harmless in a terminal, whatever its encoding. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();

    private JsonReport() {}

    public static void print(ObjectNode report, PrintWriter out) {
        // An ObjectMapper would take longer to set up than a small trace takes to read.
        try (JsonParser tree = report.traverse();
                JsonGenerator text = JSON.createGenerator(out).useDefaultPrettyPrinter()) {
            tree.nextToken();
            text.copyCurrentStructure(tree);
            text.writeRaw(System.lineSeparator());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ObjectNode of(TraceDiagnosis diagnosis) {
        Model model = diagnosis.model();
        ObjectNode report = start(Headline.of(diagnosis), model.summary().complete());
        report.putObject("source").put("kind", "trace");
        put(report, model.span());
        ArrayNode queues = report.putArray("queues");
        model.queues().forEach(queue -> describe(queue, queues.addObject()));
        ArrayNode blockers = report.putArray("blockers");
        model.blockers().forEach(blocker -> describe(blocker, blockers.addObject()));
        putFindings(report, diagnosis.findings(), diagnosis.ignored(), diagnosis.passes());
        ArrayNode pools = report.putArray("pools");
        PoolLatency.of(diagnosis).forEach(pool -> describe(pool, pools.addObject()));
        diagnosis.warnings().forEach(report.putArray("warnings")::add);
        report.put("damagedLines", model.summary().damagedLines());
        ArrayNode notices = report.putArray("notices");
        model.notices()
                .forEach(
                        notice -> notices.addObject().put("code", notice.code()).put("message", notice.message()));
        AgentCost cost = model.agentCost();
        report.putObject("agent")
                .put("cpuNanos", cost.cpuNanos())
                .put("lostWaits", cost.lostWaits())
                .put("lostStacks", cost.lostStacks())
                .put("lostSteps", cost.lostSteps())
                .put("lostEvents", cost.lostEvents())
                .put("lostExceptions", cost.lostExceptions())
                .put("lostOperations", cost.lostOperations());
        return report;
    }

    static ObjectNode start(Optional<Headline> headline, boolean complete) {
        String verdict = headline.map(line -> line.clear() ? "clear" : "unsure").orElse("stall");
        return JsonNodeFactory.instance
                .objectNode()
                .put("format", FORMAT)
                .put("verdict", verdict)
                .put("complete", complete);
    }

    /** With the unexplained waits. */
    static void putFindings(ObjectNode report, List<Finding> findings, List<Finding> ignored, Diagnosis passes) {
        ArrayNode array = report.put("ignored", ignored.size()).putArray("findings");
        findings.forEach(finding -> describe(finding, passes.facts().source().started(), array.addObject()));
        ArrayNode unexplained = report.putArray("unexplained");
        for (Unknown unknown : passes.unknowns()) {
            ObjectNode wait = unexplained.addObject();
            describe(unknown.where(), wait);
            wait.put("reason", unknown.reason());
            unknown.where().stack().lines().forEach(wait.putArray("stack")::add);
        }
    }

    private static void describe(TracedQueue queue, ObjectNode json) {
        Totals totals = queue.totals();
        json.put("id", queue.id())
                .put("name", queue.name())
                .put("class", queue.className())
                .put("createdAt", queue.createdAt())
                .put("capacity", known(queue.capacity()))
                .put("enqueued", totals.enqueued())
                .put("dequeued", totals.dequeued())
                .put("removed", totals.removed())
                .put("failedOffers", totals.failedOffers())
                .put("retriedOffers", totals.retriedOffers())
                .put("rejected", totals.rejected())
                .put("emptyPolls", totals.emptyPolls())
                .put("sizeCalls", totals.sizeCalls())
                .put("casAttempts", totals.casAttempts())
                .put("casFailures", totals.casFailures())
                .put("depth", known(queue.depth()))
                .put("maxDepth", Math.max(0, queue.maxDepth()));
        ObjectNode waitNanos = json.putObject("waitNanos");
        ObjectNode waits = json.putObject("waits");
        for (Reason reason : Reason.values()) {
            waitNanos.put(reason.word(), totals.waitNanos(reason));
            waits.put(reason.word(), totals.waits(reason));
        }
        forgetUncounted(queue, json, COUNTS);
        Histogram times = queue.timeInQueue();
        if (times.isEmpty()) {
            json.putNull("timeInQueueNanos");
        } else {
            json.putObject("timeInQueueNanos")
                    .put("p50", times.percentile(0.5))
                    .put("p99", times.percentile(0.99))
                    .put("max", times.max());
        }
        putNames(json, "producers", queue.threads(Role.PRODUCER));
        putNames(json, "consumers", queue.threads(Role.CONSUMER));
        ArrayNode open = json.putArray("openWaits");
        for (Waiting wait : queue.openWaits()) {
            ObjectNode entry = open.addObject()
                    .put("thread", wait.thread().name())
                    .put("reason", wait.reason().word())
                    .put("nanos", wait.span().duration());
            wait.stack().lines().forEach(entry.putArray("stack")::add);
        }
        json.put("partial", queue.definition().partial())
                .put("folded", queue.definition().folded());
    }

    /** The fields stay, as null, for a queue whose operations were counted only now and then, or not at all. */
    private static void forgetUncounted(TracedQueue queue, ObjectNode json, String fields) {
        if (queue.definition().gated() || queue.definition().uncounted()) {
            List.of(fields.split(" ")).forEach(json::putNull);
        }
    }

    private static void describe(Blocker blocker, ObjectNode json) {
        json.put("id", blocker.id())
                .put("kind", blocker.kind())
                .put("name", blocker.name())
                .put("class", blocker.className())
                .put("waitNanos", blocker.waitNanos());
        if (blocker instanceof TracedQueue semaphore) {
            json.put("permits", known(semaphore.capacity()))
                    .put("available", known(semaphore.depth()))
                    .put("acquired", semaphore.totals().dequeued())
                    .put("released", semaphore.totals().enqueued())
                    .put("refused", semaphore.totals().emptyPolls());
            forgetUncounted(semaphore, json, "waitNanos acquired released refused");
        }
    }

    private static void describe(PoolLatency pool, ObjectNode json) {
        json.put("queue", pool.pool().id())
                .put("tasks", pool.tasks())
                .putObject("latencyNanos")
                .put("p50", pool.p50())
                .put("p99", pool.p99());
        ArrayNode slow = json.putArray("slowTasks");
        for (PoolLatency.Part part : pool.slowTasks()) {
            put(slow.addObject().put("spent", part.spent().id()), part.frame())
                    .put("share", Math.round(part.share() * 100) / 100.0);
        }
    }

    private static ObjectNode put(ObjectNode json, @Nullable Frame frame) {
        return json.put("method", frame == null ? null : frame.method())
                .put("location", frame == null ? null : frame.location());
    }

    private static void describe(ChainStep step, ObjectNode json) {
        putNames(json, "threads", step.threads());
        put(json, step.frame()).put("waitsOn", step.waitsOn()).put("waitNanos", step.waitNanos());
    }

    private static void describe(Finding finding, Instant started, ObjectNode json) {
        Resource blocker = finding.blocker();
        Resource queue = finding.queue();
        Finding.Support support = finding.support();
        json.put("kind", finding.kind().id())
                .put("severity", finding.severity().id())
                .put("queue", queue == null ? null : Integer.valueOf(queue.id()))
                .put("blocker", blocker == null ? null : Integer.valueOf(blocker.id()))
                .put("summary", finding.summary())
                .put("confidence", support.seen() ? "seen" : "inferred")
                .put("share", support.share() < 0 ? null : Math.round(support.share() * 100) / 100.0)
                .put("occurrences", support.occurrences())
                .put("start", CLOCK.format(started.plusNanos(finding.span().start())));
        put(json, finding.span());
        Culprit culprit = finding.culprit();
        ObjectNode blamed = json.putObject("culprit");
        putNames(blamed, "threads", culprit.threads());
        put(blamed, culprit.frame()).put("doing", culprit.doing());
        culprit.stack().lines().forEach(blamed.putArray("stack")::add);
        putNames(json, "waiting", finding.waiting());
        ArrayNode consequences = json.putArray("consequences");
        finding.consequences().stream().filter(Resource::isQueue).forEach(other -> consequences.add(other.id()));
        ArrayNode chain = json.putArray("chain");
        finding.chain().forEach(step -> describe(step, chain.addObject()));
        ArrayNode evidence = json.putArray("evidence");
        if (culprit.frame() != null) {
            evidence.add(culprit.lead() + " " + culprit.frame()
                    + (culprit.doing() == null ? "" : ", " + culprit.doing()) + ".");
        }
        finding.evidence().forEach(evidence::add);
        json.put("advice", finding.advice());
    }

    private static void put(ObjectNode json, Span span) {
        json.put("startNanos", span.start()).put("endNanos", span.end());
    }

    static void putNames(ObjectNode json, String field, List<?> threads) {
        threads.stream().map(Object::toString).forEach(json.putArray(field)::add);
    }

    private static @Nullable Long known(long figure) {
        return figure < 0 ? null : figure;
    }
}
