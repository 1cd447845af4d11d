package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.metrics.JvmMetrics;
import dev.qtrace.viewer.render.metrics.LabelText;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stall, from one diagnosis to the next, however often it comes back. A change of its labels is a new alert in Prometheus,
 * so its severity only rises, and its culprit changes only for one that holds for a while. It refers to no model, since it
 * outlives them.
 */
final class Alarm {
    private static final int LOOKS_TO_CHANGE_CULPRIT = 3;

    /** A shorter episode changes no label. It is critical only if a diagnosis happens to fall into it. */
    private static final long LASTING = 6 * Span.SECOND;

    /** Nothing will end these, which is news even where the code is known to be slow. */
    private static final Set<Kind> STUCK =
            EnumSet.of(Kind.POOL_STARVATION, Kind.DEADLOCK, Kind.DEAD_CONSUMER, Kind.DEAD_PRODUCER, Kind.LOST_SIGNAL);

    final Kind kind;
    final String title;
    final long start;

    /** {@code critical: slow consumer on "parsed", in com.acme.Store.save(Store.java:88)}. */
    final String description;

    /** The label of its queue or blocker; empty if it has none. */
    final String subject;

    /** The ids of that and of its consequences. */
    List<Integer> resources = List.of();

    long end;
    int occurrences;

    /** Where its incident is saved, or is to be. */
    @Nullable
    Path incident;

    private Severity severity;
    private int blockerId;
    private String culprit;
    private String rival = "";
    private int rivalLooks;

    /** Episodes that were over by {@code since} are no part of it. */
    Alarm(Finding finding, TraceDiagnosis diagnosis, long since) {
        kind = finding.kind();
        title = finding.title();
        subject = LabelText.of(diagnosis.traced(finding.on()));
        severity = finding.severity();
        culprit = culpritOf(finding);
        Frame frame = finding.culprit().frame();
        description = severity.id() + ": " + title + (frame == null ? "" : ", in " + frame);
        start = episodes(finding)
                .filter(episode -> episode.end() > since)
                .findFirst()
                .orElse(finding.span())
                .start();
        end = start - 1;
        seeAgain(finding);
    }

    /** Oldest first. The span of a finding also covers what the same root holds up elsewhere. */
    private static Stream<Span> episodes(Finding finding) {
        List<Span> own = finding.support().episodes();
        return own.isEmpty() ? Stream.of(finding.span()) : own.stream();
    }

    /** When its latest episode ended. */
    private static long endOf(Finding finding) {
        return episodes(finding).mapToLong(Span::end).reduce(finding.span().end(), Math::max);
    }

    void seeAgain(Finding finding) {
        occurrences +=
                (int) episodes(finding).filter(episode -> episode.start() > end).count();
        end = Math.max(end, endOf(finding));
        boolean lasting =
                episodes(finding).anyMatch(episode -> episode.end() > end - LASTING && episode.duration() >= LASTING);
        severity = lasting && finding.severity().isAtLeast(severity) ? finding.severity() : severity;
        blockerId = idOf(finding);
        resources = finding.resources().map(Resource::id).toList();
        String named = culpritOf(finding);
        rivalLooks = named.equals(rival) ? rivalLooks + 1 : 1;
        rival = named;
        if (!named.isEmpty() && lasting && (culprit.isEmpty() || rivalLooks >= LOOKS_TO_CHANGE_CULPRIT)) {
            culprit = named;
        }
    }

    /**
     * Whether the finding tells of this stall. A survey can rename its queue at any time. And as a stall goes on, it spreads to
     * other queues and a backlog becomes a full queue, while the culprit stays.
     */
    boolean isToldBy(Finding finding, TraceDiagnosis diagnosis) {
        boolean samePlace = (blockerId != 0 && blockerId == idOf(finding))
                || subject.equals(LabelText.of(diagnosis.traced(finding.on())));
        boolean sameCulprit = !culprit.isEmpty() && culprit.equals(culpritOf(finding));
        return finding.kind() == kind ? samePlace || sameCulprit : sameCulprit && !STUCK.contains(finding.kind());
    }

    /** The latest finding above {@code info} that tells of this stall. */
    Optional<Finding> in(TraceDiagnosis diagnosis) {
        return diagnosis.alarms().filter(one -> isToldBy(one, diagnosis)).max(Comparator.comparingLong(Alarm::endOf));
    }

    private static int idOf(Finding finding) {
        Resource on = finding.on();
        return on == null ? 0 : on.id();
    }

    private static String culpritOf(Finding finding) {
        return LabelText.safe(Objects.toString(finding.culprit().method(), ""));
    }

    /**
     * Whether nothing has left its queue in the whole window, while work or threads still wait there. The flow that came
     * before is then out of sight, and some findings rest on it.
     */
    boolean isFrozenIn(Model model) {
        TracedQueue found = model.queue(blockerId).orElse(null);
        if (found == null || model.span().start() <= start || found.totals().dequeued() > 0) {
            return false;
        }
        Totals recent = found.series().totals(model.span().last(LASTING));
        return !found.definition().depthOnly()
                && (found.depth() > 0
                        || Arrays.stream(Reason.values()).anyMatch(reason -> recent.waitNanos(reason) > 0));
    }

    /** {@code after 95.0 s, 6 times}. */
    String length() {
        return "after " + Figures.duration(end - start) + (occurrences > 1 ? ", " + occurrences + " times" : "");
    }

    JvmMetrics.Standing labels() {
        return new JvmMetrics.Standing(kind, severity, subject, culprit, occurrences, resources);
    }
}
