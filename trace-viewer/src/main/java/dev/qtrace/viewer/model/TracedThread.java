package dev.qtrace.viewer.model;

import dev.qtrace.viewer.trace.ThreadDefinition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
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
    private final List<Link> links = new ArrayList<>();
    private final Thinned<Sighting> sightings;
    private final Thinned<Waiting> longWaits;
    private final Map<Long, Waiting> openWaits = new LinkedHashMap<>();
    private final List<Ending> taskFailures = new ArrayList<>(0);
    private String name;
    private boolean virtual;
    private boolean daemon;
    private @Nullable Ending death;

    TracedThread(long id, Budget budget) {
        this.id = id;
        this.name = "thread " + id;
        this.sightings = new Thinned<>(budget, Sighting::time, Sighting::merged);
        this.longWaits = new Thinned<>(budget, wait -> wait.span().end(), Waiting::longer);
    }

    void define(ThreadDefinition definition) {
        name = definition.name().isEmpty() ? (definition.virtual() ? "virtual-" : "thread-") + id : definition.name();
        virtual = definition.virtual();
        daemon = definition.daemon();
    }

    void add(Link link) {
        links.add(link);
    }

    void add(Sighting sighting) {
        sightings.add(sighting);
    }

    void add(Ending ending) {
        if (!ending.task()) {
            // One member's end is not its group's.
            death = isGroup() ? null : ending;
            return;
        }
        if (taskFailures.size() == MAX_TASK_FAILURES) {
            taskFailures.remove(0);
        }
        taskFailures.add(ending);
    }

    void addLongWait(Waiting wait) {
        longWaits.add(wait);
    }

    void opened(Waiting wait) {
        if (openWaits.size() < MAX_OPEN_WAITS) {
            openWaits.merge(
                    wait.span().start(), wait, (known, again) -> again.stack().isEmpty() ? known : again);
        }
    }

    /** Ends the open wait that began at {@code start}, and returns it if there was one. */
    @Nullable
    Waiting closed(long start) {
        return openWaits.isEmpty() ? null : openWaits.remove(start);
    }

    void close(Span whole) {
        openWaits.replaceAll((start, wait) -> wait.openUntil(whole.end()));
    }

    public long id() {
        return id;
    }

    public String name() {
        return name;
    }

    /** The name that it shares with the other threads of its pool: {@code parser} for {@code parser-3}. */
    public String poolName() {
        return ThreadNames.poolName(name);
    }

    public boolean isVirtual() {
        return virtual;
    }

    public boolean isDaemon() {
        return daemon;
    }

    public boolean isGroup() {
        return id < 0;
    }

    /** The group that gets the counts whose thread is unknown. It is nobody's producer or consumer. */
    boolean isRemainder() {
        return isGroup() && name.equals("other threads");
    }

    public List<Link> links() {
        return Collections.unmodifiableList(links);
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

    /** Each weighs only as much as lies in {@code span}. */
    public List<Sighting> sightings(Span span) {
        return sightings.during(span).stream()
                .map(seen ->
                        seen.time() - seen.weight() < span.start() ? seen.weighing(seen.time() - span.start()) : seen)
                .toList();
    }

    public Optional<Sighting> lastSighting(Span span) {
        List<Sighting> seen = sightings.during(span);
        return seen.isEmpty() ? Optional.empty() : Optional.of(seen.get(seen.size() - 1));
    }

    public Collection<Waiting> openWaits() {
        return Collections.unmodifiableCollection(openWaits.values());
    }

    /** The long or open wait that it was in at {@code time}. */
    public Optional<Waiting> waitAt(long time) {
        return Stream.concat(
                        longWaits.during(new Span(time, Long.MAX_VALUE)).stream()
                                .limit(1),
                        openWaits().stream())
                .filter(wait -> wait.span().contains(time))
                .findFirst();
    }

    @Override
    public String toString() {
        return name;
    }
}
