package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.records.ThreadDefinition;
import dev.qtrace.viewer.trace.records.Thrown;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A thread, or a group of threads that the agent folded into one. */
public final class TracedThread {
    private static final int MAX_OPEN_WAITS = 256;
    private static final int MAX_TASK_FAILURES = 8;

    private final long id;
    private final List<QueueUse> uses = new ArrayList<>();
    private final Thinned<Sighting> sightings;
    private final Thinned<Waiting> longWaits;
    private final Thinned<Standing> stays;
    private final Thinned<Thrown> thrown;
    private final Map<Long, Standing> openStays = new LinkedHashMap<>();
    private final Map<Long, Waiting> openWaits = new LinkedHashMap<>();
    private final List<Ending> taskFailures = new ArrayList<>(0);
    private String name;
    private boolean virtual;
    private boolean daemon;
    private @Nullable Ending death;

    public TracedThread(long id, DetailLimit detailLimit) {
        this.id = id;
        this.name = "thread " + id;
        this.sightings = new Thinned<>(detailLimit, Sighting::time, Sighting::merged);
        this.stays = Thinned.longest(detailLimit, Standing::span);
        this.thrown = Thinned.longest(detailLimit, Thrown::span);
        this.longWaits = Thinned.longest(detailLimit, Waiting::span);
    }

    public void define(ThreadDefinition definition) {
        name = definition.name().isEmpty() ? (definition.virtual() ? "virtual-" : "thread-") + id : definition.name();
        virtual = definition.virtual();
        daemon = definition.daemon();
    }

    public void add(QueueUse use) {
        uses.add(use);
    }

    public void add(Sighting sighting) {
        sightings.add(sighting);
    }

    public void add(Ending ending) {
        if (!ending.task()) {
            // One member's end is not its group's. A thread that a late record mentions is written as ended again.
            death = isGroup() ? null : death != null && !ending.threw() ? death : ending;
            return;
        }
        if (taskFailures.size() == MAX_TASK_FAILURES) {
            taskFailures.remove(0);
        }
        taskFailures.add(ending);
    }

    public void add(Standing stay) {
        if (!stay.open()) {
            openStays.remove(stay.span().start());
            stays.add(stay);
        } else if (openStays.size() < MAX_OPEN_WAITS) {
            openStays.put(stay.span().start(), stay);
        }
    }

    public void add(Thrown exceptions) {
        thrown.add(exceptions);
    }

    /** The exceptions that it made, caught or not, roughly oldest first. */
    public List<Thrown> thrown() {
        return thrown.items();
    }

    public void addLongWait(Waiting wait) {
        longWaits.add(wait);
    }

    public void opened(Waiting wait) {
        if (openWaits.size() < MAX_OPEN_WAITS) {
            openWaits.merge(
                    wait.span().start(), wait, (known, again) -> again.stack().isEmpty() ? known : again);
        }
    }

    /** Ends the open wait that began at {@code start}, and returns it if there was one. */
    @Nullable
    public Waiting closed(long start) {
        return openWaits.isEmpty() ? null : openWaits.remove(start);
    }

    public void close(Span whole) {
        openWaits.replaceAll((start, wait) -> wait.openUntil(whole.end()));
        openStays.replaceAll((start, stay) -> stay.openUntil(whole.end()));
    }

    public long id() {
        return id;
    }

    public String name() {
        return name;
    }

    /** The name that it shares with the other threads of its pool: {@code parser} for {@code parser-3}. */
    public String poolName() {
        return ThreadNames.poolOf(name);
    }

    public boolean isVirtual() {
        return virtual;
    }

    public boolean isDaemon() {
        return daemon;
    }

    public boolean isCoroutine() {
        return id > 1L << 40;
    }

    public boolean isGroup() {
        return id < 0;
    }

    /** The group that gets the counts whose thread is unknown. It is nobody's producer or consumer. */
    boolean isRemainder() {
        return isGroup() && name.equals("other threads");
    }

    public List<QueueUse> uses() {
        return Collections.unmodifiableList(uses);
    }

    public Optional<Ending> death() {
        return Optional.ofNullable(death);
    }

    public boolean isAliveAt(long time) {
        return death == null || death.time() > time;
    }

    /** The latest few, oldest first. */
    public List<Ending> taskFailures() {
        return Collections.unmodifiableList(taskFailures);
    }

    /** Its samples and its stays, oldest first. Each weighs only as much as lies in {@code span}. */
    public List<Sighting> sightings(Span span) {
        return merged(span, stays(span).stream().map(stay -> stay.during(span)).toList());
    }

    /** The same with its long waits in queues: all that is known of where it was. */
    public List<Sighting> whereabouts(Span span) {
        Stream<Sighting> inQueues = Stream.concat(
                        longWaits.during(new Span(span.start(), Long.MAX_VALUE)).stream(), openWaits().stream())
                .filter(wait -> touches(wait.span(), span))
                .map(wait -> Standing.of(wait).during(span));
        return merged(
                span,
                Stream.concat(stays(span).stream().map(stay -> stay.during(span)), inQueues)
                        .sorted(Comparator.comparingLong(Sighting::time))
                        .toList());
    }

    /** A stay is exact, so it replaces the samples that fall into it. */
    private List<Sighting> merged(Span span, List<Sighting> exact) {
        List<Sighting> all = new ArrayList<>();
        long covered = span.start();
        int next = 0;
        for (Sighting seen : sightings.during(span)) {
            while (next < exact.size() && exact.get(next).time() < seen.time()) {
                covered = exact.get(next).time();
                all.add(exact.get(next++));
            }
            if (isGroup()
                    || next == exact.size()
                    || exact.get(next).time() - exact.get(next).weight() > seen.time()) {
                all.add(seen.time() - seen.weight() < covered ? seen.weighing(seen.time() - covered) : seen);
            }
        }
        all.addAll(exact.subList(next, exact.size()));
        return all;
    }

    /** Its long waits and calls outside queues that reach into {@code span}, oldest first. */
    public List<Standing> stays(Span span) {
        return Stream.concat(
                        stays.during(new Span(span.start(), Long.MAX_VALUE)).stream()
                                .takeWhile(stay -> isGroup() || stay.span().start() <= span.end()),
                        openStays.values().stream())
                .filter(stay -> touches(stay.span(), span))
                .toList();
    }

    private static boolean touches(Span own, Span span) {
        return own.overlap(span) > 0 || (span.duration() == 0 && own.contains(span.start()));
    }

    public Collection<Waiting> openWaits() {
        return Collections.unmodifiableCollection(openWaits.values());
    }

    @Override
    public String toString() {
        return name;
    }
}
