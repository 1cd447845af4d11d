package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.records.BlockerDefinition;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A lock, condition, future, latch, pipe, process or timer, with those who wait on it and those who release it. */
public final class TracedBlocker extends Blocker {
    private static final int MAX_RELEASES = 64;

    /** A thread's last sampled release from one place. */
    public record Releasing(TracedThread thread, long time, CallStack stack) {}

    /** How many waiters were woken in a stretch of time. */
    public record WakeUps(Span span, long count) {
        private WakeUps plus(WakeUps later) {
            return new WakeUps(span.union(later.span), count + later.count);
        }
    }

    private final Thinned<WakeUps> wakeUps;
    private final List<Releasing> releases = new ArrayList<>(0);
    private final Set<TracedThread> waiters = new LinkedHashSet<>();

    private BlockerDefinition definition;
    private CallStack site = CallStack.UNKNOWN;
    private @Nullable TracedBlocker into;
    private @Nullable String inheritedPath;
    private long waitNanos;

    public TracedBlocker(BlockerDefinition definition, DetailLimit detail) {
        super(detail);
        this.wakeUps = new Thinned<>(detail, some -> some.span().end(), WakeUps::plus);

        this.definition = definition;
    }

    public void define(BlockerDefinition newer, CallStack stack, @Nullable TracedBlocker successor) {
        definition = newer;
        site = stack;
        if (into == null && successor != null && successor.into == null && !successor.equals(this)) {
            into = successor;
            releases.forEach(successor::add);
            successor.waiters.addAll(waiters);
        }
        if (into != null && into.inheritedPath == null) {
            into.inheritedPath = newer.path();
        }
    }

    public void add(Releasing release) {
        releases.removeIf(
                old -> old.thread().equals(release.thread()) && old.stack().equals(release.stack()));
        if (releases.size() == MAX_RELEASES) {
            releases.remove(0);
        }
        releases.add(release);
    }

    public void add(WakeUps some) {
        wakeUps.add(some);
    }

    /** In the order written. */
    public List<WakeUps> wakeUps() {
        return wakeUps.items();
    }

    public void addWaiter(TracedThread thread) {
        waiters.add(thread);
    }

    public void close(Span whole, long waited) {
        closeLoans(whole.end());
        waitNanos = waited;
    }

    /** The blocker that has taken its place, or else itself. */
    public TracedBlocker folded() {
        return into == null ? this : into;
    }

    @Override
    public int id() {
        return definition.id();
    }

    @Override
    public String kind() {
        return definition.kind();
    }

    /** Without the inner class on which threads park. */
    @Override
    public String className() {
        return definition
                .className()
                .replaceFirst("^(java\\.util\\.concurrent\\..*)\\$(\\w*Sync|Signaller|QNode)$", "$1")
                .replaceFirst("^(java\\.util\\.concurrent\\.locks\\.)\\w+\\$ConditionObject$", "$1Condition")
                .replaceFirst("^java\\.util\\.TaskQueue$", "java.util.Timer");
    }

    /** From samples and stays, so an estimate. */
    @Override
    public long waitNanos() {
        return waitNanos;
    }

    @Override
    public long waitNanosIn(Span span) {
        return waiters.stream()
                .flatMap(thread -> thread.sightings(span).stream())
                .filter(seen -> equals(seen.blockedOn()))
                .mapToLong(Sighting::weight)
                .sum();
    }

    /** The field that holds it, or that held one of those that it stands for. */
    public Optional<String> path() {
        return Optional.ofNullable(definition.path() != null ? definition.path() : inheritedPath);
    }

    public BlockerDefinition definition() {
        return definition;
    }

    /** Its first waiter's stack, or where a process was started. */
    public CallStack site() {
        return site;
    }

    /** Oldest first. */
    public List<Releasing> releases() {
        return Collections.unmodifiableList(releases);
    }

    public Set<TracedThread> waiters() {
        return Collections.unmodifiableSet(waiters);
    }
}
