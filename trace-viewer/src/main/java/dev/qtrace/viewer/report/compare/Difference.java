package dev.qtrace.viewer.report.compare;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.compare.Digest.Brief;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** What a change did: two traces' queues, paired by creation site, and their findings above {@code info}. */
public record Difference(
        Digest before,
        Digest after,
        List<Pair> pairs,
        List<SiteFigures> onlyBefore,
        List<SiteFigures> onlyAfter,
        List<Brief> gone,
        List<Brief> remaining,
        List<Brief> appeared) {

    /**
     * The change between two traces usually moves lines, so that one queue's line may now be another's. These keys are
     * tried in turn, and pair the sites that share one, in the order of their lines, if both traces have equally many.
     */
    private static final List<Function<SiteFigures, Optional<String>>> KEYS = List.of(
            figures -> frame(figures)
                    .filter(frame -> figures.site().variable() != null)
                    .map(frame -> frame.method() + " " + figures.site().variable()),
            figures -> frame(figures).map(frame -> frame.method() + " " + figures.name()),
            figures -> frame(figures).map(Frame::method),
            figures -> Optional.of(figures.site().key()),
            figures -> Optional.of(figures.name()),
            figures -> Optional.ofNullable(figures.site().takenIn()));

    public record Pair(SiteFigures before, SiteFigures after) {

        public boolean rebuilt() {
            return !before.className().equals(after.className()) || before.capacity() != after.capacity();
        }

        /** What changed for the work. Arrivals that changed as the completions did would say the same twice. */
        public List<Measure> changes() {
            Contents contents = Collections.min(List.of(before.contents(), after.contents()));
            return Arrays.stream(Measure.values())
                    .filter(measure -> measure.mattersFor(contents) && measure.differs(before, after))
                    .filter(measure -> measure != Measure.ENQUEUED || !Measure.DEQUEUED.differs(before, after))
                    .toList();
        }
    }

    public record BlockerPair(BlockerFigures before, BlockerFigures after) {}

    public static Difference of(Digest before, Digest after) {
        List<SiteFigures> earlier = inLineOrder(before);
        List<SiteFigures> later = inLineOrder(after);
        List<Pair> pairs = new ArrayList<>();
        KEYS.forEach(key -> pairBy(key, earlier, later, pairs));
        pairs.sort(Comparator.comparing(
                (Pair pair) -> pair.changes().stream().findFirst().orElse(Measure.MAX_DEPTH)));

        Map<String, String> laterKeys = new HashMap<>();
        pairs.forEach(pair ->
                laterKeys.put(pair.before().site().key(), pair.after().site().key()));
        List<Brief> appeared = new ArrayList<>(serious(after));
        List<Brief> gone = new ArrayList<>();
        List<Brief> remaining = new ArrayList<>();
        for (Brief old : serious(before)) {
            Optional<Brief> same =
                    appeared.stream().filter(now -> isSame(old, now, laterKeys)).findFirst();
            same.ifPresent(appeared::remove);
            same.ifPresentOrElse(remaining::add, () -> gone.add(old));
        }
        return new Difference(before, after, pairs, earlier, later, gone, remaining, appeared);
    }

    /** Whether the later trace lacks the queue of an earlier finding, so that it says nothing about that. */
    public boolean hasVanished(Brief old) {
        return onlyBefore.stream().anyMatch(figures -> figures.site().key().equals(old.siteKey()));
    }

    /** The queue of an earlier finding, if it now completes less than half as much. A stall also goes when the work does. */
    public Optional<Pair> withLessDone(Brief old) {
        return pairs.stream()
                .filter(pair -> pair.before().site().key().equals(old.siteKey()))
                .filter(pair -> Measure.DEQUEUED.of(pair.after()) < Measure.DEQUEUED.of(pair.before()) / 2)
                .findFirst();
    }

    /** A blocker is known by its field only where a survey found that, so the culprit can identify it too. */
    private static boolean isSame(Brief old, Brief now, Map<String, String> laterKeys) {
        Frame before = old.culprit();
        Frame after = now.culprit();
        boolean sameSite = now.siteKey().equals(laterKeys.getOrDefault(old.siteKey(), old.siteKey()));
        boolean sameCulprit = before != null && after != null && before.sameMethod(after);
        return now.kind() == old.kind() && (sameSite || (old.isOnBlocker() && now.isOnBlocker() && sameCulprit));
    }

    /** The blockers that held up work in either trace. */
    public List<BlockerPair> blockers() {
        Map<String, BlockerPair> byName = new LinkedHashMap<>();
        before.blockers().forEach(old -> byName.put(old.name(), new BlockerPair(old, old.unused())));
        for (BlockerFigures now : after.blockers()) {
            byName.compute(now.name(), (name, old) -> new BlockerPair(old == null ? now.unused() : old.before(), now));
        }
        return byName.values().stream()
                .filter(pair -> pair.before().notable() || pair.after().notable())
                .toList();
    }

    private static void pairBy(
            Function<SiteFigures, Optional<String>> key,
            List<SiteFigures> earlier,
            List<SiteFigures> later,
            List<Pair> pairs) {
        Map<String, List<SiteFigures>> laterGroups = grouped(later, key);
        grouped(earlier, key).forEach((shared, olds) -> {
            List<SiteFigures> news = laterGroups.getOrDefault(shared, List.of());
            if (news.size() == olds.size()) {
                for (int index = 0; index < olds.size(); index++) {
                    pairs.add(new Pair(olds.get(index), news.get(index)));
                }
                earlier.removeAll(olds);
                later.removeAll(news);
            }
        });
    }

    private static Map<String, List<SiteFigures>> grouped(
            List<SiteFigures> sites, Function<SiteFigures, Optional<String>> key) {
        return sites.stream()
                .filter(figures -> key.apply(figures).isPresent())
                .collect(groupingBy(figures -> key.apply(figures).orElseThrow(), LinkedHashMap::new, toList()));
    }

    private static List<SiteFigures> inLineOrder(Digest digest) {
        List<SiteFigures> sites = new ArrayList<>(digest.sites());
        sites.sort(Comparator.comparingInt(site -> frame(site).map(Frame::line).orElse(0)));
        return sites;
    }

    private static Optional<Frame> frame(SiteFigures figures) {
        return Optional.ofNullable(figures.site().frame());
    }

    private static List<Brief> serious(Digest digest) {
        return digest.findings().stream()
                .filter(finding -> finding.severity() != Severity.INFO)
                .toList();
    }
}
