package dev.qtrace.viewer.report.compare;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.report.compare.Digest.Brief;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Many JVMs' traces, side by side for each creation site. */
public record Fleet(List<Digest> jvms, List<Shared> findings, List<Site> sites) {

    /** Replicas under one load balancer often differ by half; seldom by this much. */
    private static final double OUTLIER_FACTOR = 3;

    /** The signs of trouble, plainest first, each with the level below which no difference is worth a look. */
    private static final List<Map.Entry<Measure, Double>> SIGNS = List.of(
            Map.entry(Measure.PRODUCERS_WAIT, 0.10),
            Map.entry(Measure.LOCK_WAIT, 0.10),
            Map.entry(Measure.TIME_IN_QUEUE, 100.0 * Span.MILLISECOND),
            Map.entry(Measure.FAILED_OFFERS, 10.0),
            Map.entry(Measure.MAX_DEPTH, 100.0));

    /** One kind of finding at one site. {@code worst} is the one in the first of the {@code jvms}. */
    public record Shared(Brief worst, List<Digest> jvms) {}

    public record Member(Digest jvm, SiteFigures figures) {}

    /** {@code others} is the median of the other JVMs; {@code alike} of them stand out as well. */
    public record Outlier(Digest jvm, Measure measure, double value, double others, int alike) {}

    public record Site(List<Member> members) {
        /** The first that knows the queue's variable, and so has the best name for it. */
        public SiteFigures first() {
            return members.stream()
                    .map(Member::figures)
                    .filter(figures -> figures.site().variable() != null)
                    .findFirst()
                    .orElse(members.get(0).figures());
        }

        public boolean idle() {
            return members.stream().allMatch(member -> member.figures().idle());
        }

        /** The lower median over the JVMs that know the figure; negative if none does. */
        public double median(Measure measure) {
            return lowerMedian(ranked(measure), measure);
        }

        public double max(Measure measure) {
            return members.stream()
                    .mapToDouble(member -> measure.of(member.figures()))
                    .max()
                    .orElseThrow();
        }

        public Optional<Outlier> outlier() {
            return SIGNS.stream()
                    .flatMap(sign -> outlier(sign.getKey(), sign.getValue()).stream())
                    .findFirst();
        }

        private Optional<Outlier> outlier(Measure measure, double floor) {
            List<Member> ranked = ranked(measure);
            if (ranked.size() < 2) {
                return Optional.empty();
            }
            double others = lowerMedian(ranked.subList(0, ranked.size() - 1), measure);
            int above = (int) ranked.stream()
                    .filter(member -> measure.of(member.figures()) >= Math.max(floor, OUTLIER_FACTOR * others))
                    .count();
            Member worst = ranked.get(ranked.size() - 1);
            return above == 0 || above > ranked.size() / 2
                    ? Optional.empty()
                    : Optional.of(new Outlier(worst.jvm(), measure, measure.of(worst.figures()), others, above - 1));
        }

        private List<Member> ranked(Measure measure) {
            return members.stream()
                    .filter(member -> measure.of(member.figures()) >= 0)
                    .sorted(Comparator.comparingDouble(member -> measure.of(member.figures())))
                    .toList();
        }

        private static double lowerMedian(List<Member> ranked, Measure measure) {
            return ranked.isEmpty()
                    ? -1
                    : measure.of(ranked.get((ranked.size() - 1) / 2).figures());
        }
    }

    /** Findings come worst first; sites with a finding first, then those with an outlier, then the busiest. */
    public static Fleet of(List<Digest> jvms) {
        List<Shared> findings = share(jvms);
        Map<String, List<Member>> bySite = jvms.stream()
                .flatMap(jvm -> jvm.sites().stream().map(figures -> new Member(jvm, figures)))
                .collect(groupingBy(member -> member.figures().site().key(), LinkedHashMap::new, toList()));
        List<String> troubled =
                findings.stream().map(shared -> shared.worst().siteKey()).toList();
        Comparator<Site> order = Comparator.comparing(
                        (Site site) -> !troubled.contains(site.first().site().key()))
                .thenComparing(site -> site.outlier().isEmpty())
                .thenComparingDouble(site -> -site.max(Measure.ENQUEUED));
        List<Site> sites = bySite.values().stream().map(Site::new).sorted(order).toList();
        return new Fleet(jvms, findings, sites);
    }

    private static List<Shared> share(List<Digest> jvms) {
        record Found(Digest jvm, Brief finding) {}
        List<Found> worstFirst = jvms.stream()
                .flatMap(jvm -> jvm.findings().stream().map(finding -> new Found(jvm, finding)))
                .sorted(Comparator.comparing((Found found) -> found.finding().severity())
                        .reversed())
                .toList();
        Map<String, Shared> shared = new LinkedHashMap<>();
        for (Found found : worstFirst) {
            Brief finding = found.finding();
            List<Digest> with = shared.computeIfAbsent(
                            finding.kind() + " " + finding.siteKey(), unused -> new Shared(finding, new ArrayList<>()))
                    .jvms();
            if (with.stream().noneMatch(jvm -> jvm.trace().equals(found.jvm().trace()))) {
                with.add(found.jvm());
            }
        }
        return List.copyOf(shared.values());
    }

    public boolean reaches(Severity severity) {
        return jvms.stream().anyMatch(jvm -> jvm.reaches(severity));
    }

    /** The JVM to look at first: the one with the worst finding or an unexplained wait, or else at the top of the first site. */
    public Digest foremost() {
        Optional<Digest> doubtful =
                jvms.stream().filter(jvm -> !jvm.unexplained().isEmpty()).findFirst();
        if (doubtful.isPresent() && !reaches(Severity.WARNING)) {
            return doubtful.get();
        }
        if (!findings.isEmpty()) {
            return findings.get(0).jvms().get(0);
        }
        if (sites.isEmpty()) {
            return jvms.get(0);
        }
        Site first = sites.get(0);
        return first.outlier().map(Outlier::jvm).orElse(first.members().get(0).jvm());
    }
}
