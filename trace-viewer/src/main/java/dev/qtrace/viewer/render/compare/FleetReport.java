package dev.qtrace.viewer.render.compare;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.TextReport;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.report.compare.Digest.Brief;
import dev.qtrace.viewer.report.compare.Fleet;
import dev.qtrace.viewer.report.compare.Fleet.Outlier;
import dev.qtrace.viewer.report.compare.Fleet.Shared;
import dev.qtrace.viewer.report.compare.Fleet.Site;
import dev.qtrace.viewer.report.compare.Measure;
import dev.qtrace.viewer.values.Figures;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** The report on many traces, for a person: findings, the JVMs that stand out, then a row for each creation site. */
public record FleetReport(Fleet fleet, boolean all, Sheet out, Colors colors) {
    private static final int MOST_FINDINGS = 8;
    private static final int MOST_SITES = 20;
    private static final int MOST_NAMES = 3;
    private static final int NAME_WIDTH = 30;
    private static final List<Measure> COLUMNS = List.of(
            Measure.ENQUEUED, Measure.MAX_DEPTH, Measure.TIME_IN_QUEUE, Measure.PRODUCERS_WAIT, Measure.LOCK_WAIT);

    public static void print(Fleet fleet, boolean all, Terminal terminal) {
        new FleetReport(fleet, all, new Sheet(terminal, all), terminal.colors()).print();
    }

    private void print() {
        if (!fleet.reaches(Severity.WARNING)) {
            boolean clear = fleet.jvms().stream().allMatch(Digest::isConclusive);
            out.println((clear ? colors.green("No stall found") : colors.yellow("No cause found")) + " in "
                    + Figures.count(fleet.jvms().size(), "JVM") + ".");
            out.println();
        }
        out.printSome(fleet.findings(), MOST_FINDINGS, "more finding", this::print);
        printDoubts();
        List<Site> sites = fleet.sites().stream()
                .filter(site -> all || !site.idle() || site.outlier().isPresent())
                .limit(all ? Long.MAX_VALUE : MOST_SITES)
                .toList();
        printOutliers(sites);
        if (!sites.isEmpty()) {
            printTable(sites);
        }
        out.hidden(fleet.sites().size() - sites.size(), "idle or quieter creation site");
        printWarnings();
        out.println();
        out.println(colors.dim(
                "One JVM in full: qtrace report " + fleet.foremost().trace().path()));
    }

    private void print(Shared shared) {
        Brief finding = shared.worst();
        out.println(TextReport.label(finding.severity(), colors) + "  " + colors.bold(finding.title()) + ", in "
                + ofAll(shared.jvms()));
        out.paragraph("In " + shared.jvms().get(0).label() + ":");
        out.paragraph(finding.summary());
        if (finding.culprit() != null) {
            out.paragraph(finding.lead());
            out.println("      " + colors.cyan(finding.culprit().toString())
                    + (finding.doing() == null ? "" : SafeText.of(" -> " + finding.doing())));
        }
        out.paragraph(finding.advice());
        if (shared.jvms().size() > 1) {
            out.paragraph(
                    "Also in " + names(shared.jvms().subList(1, shared.jvms().size())) + ".");
        }
        out.println();
    }

    private void printDoubts() {
        List<Digest> blind = jvms(Digest::sawNothing);
        if (!blind.isEmpty()) {
            out.println(colors.yellow("Nothing was recorded") + " in " + SafeText.of(names(blind))
                    + ", so a stall cannot be ruled out.");
            out.println();
        }
        List<Digest> doubtful = jvms(jvm -> jvm.doubt() != null && !jvm.reaches(Severity.WARNING));
        if (!doubtful.isEmpty()) {
            out.println(colors.yellow("IN DOUBT") + "  " + ofAll(doubtful) + ":");
            printEach(doubtful, jvm -> jvm.doubt() + ".");
        }
        List<Digest> waiting = jvms(jvm -> !jvm.unexplained().isEmpty());
        if (!waiting.isEmpty()) {
            out.println(colors.yellow("UNEXPLAINED") + "  long waits in " + ofAll(waiting) + ". The longest of each:");
            printEach(waiting, jvm -> jvm.unexplained().get(0));
        }
    }

    private List<Digest> jvms(Predicate<Digest> wanted) {
        return fleet.jvms().stream().filter(wanted).toList();
    }

    /** {@code 2 of 8 JVMs}. */
    private String ofAll(List<Digest> some) {
        return some.size() + " of " + Figures.count(fleet.jvms().size(), "JVM");
    }

    private void printEach(List<Digest> jvms, Function<Digest, String> words) {
        out.printSome(
                jvms,
                MOST_NAMES,
                "more JVM",
                jvm -> out.paragraph("In " + jvm.trace().path() + ", " + words.apply(jvm)));
        out.println();
    }

    private void printOutliers(List<Site> sites) {
        Map<String, List<String>> byJvm = new LinkedHashMap<>();
        for (Site site : sites) {
            site.outlier()
                    .ifPresent(outlier -> byJvm.computeIfAbsent(outlier.jvm().label(), unused -> new ArrayList<>())
                            .add(describe(site, outlier)));
        }
        byJvm.forEach((jvm, ways) -> {
            out.println(colors.yellow("STANDS OUT") + "  " + colors.bold(jvm));
            ways.forEach(way -> out.paragraph(way));
            out.println();
        });
    }

    private static String describe(Site site, Outlier outlier) {
        Measure measure = outlier.measure();
        return "On \"" + site.first().name() + "\": " + measure.words + " " + measure.format(outlier.value())
                + ", against " + measure.format(outlier.others())
                + (site.members().size() == 2 ? " in the other JVM." : " in the median of the others.")
                + (outlier.alike() == 0 ? "" : " Less so in " + Figures.count(outlier.alike(), "more JVM") + ".");
    }

    private void printTable(List<Site> sites) {
        Table table = new Table(
                column -> column < 2,
                List.of("QUEUE", "CREATED AT", "JVMS", "IN", "MAX DEPTH", "IN QUEUE p99", "PRODUCERS WAIT", "LOCK"));
        for (Site site : sites) {
            List<String> cells = new ArrayList<>(List.of(
                    SafeText.of(site.first().name(), NAME_WIDTH),
                    SafeText.of(site.first().site().location(), NAME_WIDTH),
                    Figures.count(site.members().size())));
            for (Measure measure : COLUMNS) {
                String median = measure.format(site.median(measure));
                String max = measure.format(site.max(measure));
                cells.add(median.equals(max) ? median : median + " (" + max + ")");
            }
            table.add(cells);
        }
        out.table(table);
        out.println(colors.dim("Each figure is the median of the JVMs, with the highest in brackets."));
    }

    private void printWarnings() {
        Map<String, List<Digest>> byWarning = new LinkedHashMap<>();
        for (Digest jvm : fleet.jvms()) {
            for (String warning : jvm.warnings()) {
                byWarning.computeIfAbsent(warning, unused -> new ArrayList<>()).add(jvm);
            }
        }
        byWarning.forEach((warning, jvms) -> out.note(names(jvms) + ": " + warning));
    }

    private String names(List<Digest> jvms) {
        List<String> paths =
                jvms.stream().map(jvm -> jvm.trace().path().toString()).toList();
        return Figures.first(paths, all ? paths.size() : MOST_NAMES);
    }
}
