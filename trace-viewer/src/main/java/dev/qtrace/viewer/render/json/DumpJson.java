package dev.qtrace.viewer.render.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.dumps.DumpSeries;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.report.dumps.StackGroup;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** The report on thread dumps for scripts. It has the fields of a trace's, empty or null where a dump cannot know. */
public final class DumpJson {
    private static final List<String> TIMES = List.of("start", "startNanos", "endNanos", "waitNanos");

    private DumpJson() {}

    /** The report is on the first JVM. Those on any others are in its {@code otherJvms}. */
    public static void print(List<DumpDiagnosis> jvms, PrintWriter out) {
        ObjectNode report = of(jvms.get(0));
        ArrayNode others = report.putArray("otherJvms");
        jvms.stream().skip(1).forEach(jvm -> others.add(of(jvm)));
        JsonReport.print(report, out);
    }

    private static ObjectNode of(DumpDiagnosis diagnosis) {
        DumpSeries series = diagnosis.series();
        ObjectNode report = JsonReport.start(Headline.of(diagnosis), !diagnosis.isCutOff());
        report.putObject("source")
                .put("kind", "thread-dump")
                .put("dumps", series.size())
                .put("threads", series.last().threads().size());
        ArrayNode queues = report.putArray("queues");
        ArrayNode blockers = report.putArray("blockers");
        diagnosis.findings().stream()
                .flatMap(Finding::resources)
                .distinct()
                .forEach(resource -> (resource.isQueue() ? queues : blockers)
                        .addObject()
                        .put("id", resource.id())
                        .put("kind", resource.type().name().toLowerCase(Locale.ROOT))
                        .put("name", resource.name())
                        .put("class", resource.className()));
        JsonReport.putFindings(report, diagnosis.findings(), diagnosis.ignored(), diagnosis.passes());
        TIMES.forEach(time -> report.findParents(time).forEach(parent -> ((ObjectNode) parent).putNull(time)));
        report.putArray("pools");
        ArrayNode pools = report.putArray("threadPools");
        for (DumpDiagnosis.Pool pool : diagnosis.pools()) {
            ObjectNode json = pools.addObject()
                    .put("name", pool.name())
                    .put("workers", pool.size())
                    .put("busy", StackGroup.count(pool.busy()));
            put(json, pool.groups());
        }
        put(report, diagnosis.others());
        diagnosis.notes().forEach(report.putArray("warnings")::add);
        return report;
    }

    private static void put(ObjectNode parent, List<StackGroup> groups) {
        ArrayNode array = parent.putArray("groups");
        for (StackGroup group : groups) {
            ObjectNode json = array.addObject();
            JsonReport.putNames(json, "threads", group.threads());
            json.put("idle", group.idle())
                    .put("doing", group.typical().doing().words())
                    .put("movement", group.movement())
                    .put("cpu", group.cpu() < 0 ? null : Math.round(group.cpu() * 100) / 100.0);
            group.typical().stack().lines().forEach(json.putArray("stack")::add);
        }
    }
}
