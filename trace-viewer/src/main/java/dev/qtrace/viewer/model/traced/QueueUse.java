package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Activity;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Site;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** One thread's use of one queue: an edge of the producer, queue, consumer graph. */
@SuppressWarnings("EnumOrdinal") // Arrays by role, where an EnumMap would box every time.
public final class QueueUse {
    private static final int MAX_SITES_PER_ROLE = 6;
    private static final long NEVER = Long.MAX_VALUE;

    private final TracedQueue queue;
    private final TracedThread thread;
    private Totals totals = Totals.NONE;
    private final List<CallSite> sites = new ArrayList<>(0);
    private final long[] firstUse = {NEVER, NEVER, NEVER};
    private final long[] firstSite = {NEVER, NEVER, NEVER};
    private final long[] lastUse = new long[firstUse.length];

    private boolean inferred;
    private long lastTaken;

    public QueueUse(TracedQueue queue, TracedThread thread) {
        this.queue = queue;
        this.thread = thread;
    }

    public void add(Activity activity, double share) {
        Totals own = activity.totals();
        totals = totals.plus(own, share);
        lastTaken = own.dequeued() > 0 ? Math.max(lastTaken, activity.end()) : lastTaken;
        if (thread.isRemainder()) {
            return;
        }
        if (own.enqueued() > 0 || own.failedOffers() > 0) {
            used(Role.PRODUCER, activity.start(), activity.end());
        }
        if (own.dequeued() > 0 || own.emptyPolls() > 0) {
            used(Role.CONSUMER, activity.start(), activity.end());
        }
        if (own.sizeCalls() > 0 || own.emptyChecks() > 0 || own.capacityChecks() > 0 || own.removed() > 0) {
            used(Role.OBSERVER, activity.start(), activity.end());
        }
    }

    public void add(Site site, CallStack stack) {
        Role role = switch (site.role()) {
            case "producer" -> Role.PRODUCER;
            case "consumer" -> Role.CONSUMER;
            default -> Role.OBSERVER;
        };
        used(role, site.time(), site.time());
        firstSite[role.ordinal()] = Math.min(firstSite[role.ordinal()], site.time());
        CallSite seen =
                new CallSite(role, site.op(), stack, site.element(), site.time(), site.time(), 1, site.reused());
        for (int index = 0; index < sites.size(); index++) {
            if (sites.get(index).isSamePlace(seen)) {
                sites.set(index, sites.get(index).plus(seen));
                return;
            }
        }
        List<CallSite> inRole =
                sites.stream().filter(known -> known.role() == role).toList();
        if (inRole.size() >= MAX_SITES_PER_ROLE) {
            sites.remove(Collections.min(inRole, Comparator.comparingLong(CallSite::lastTime)));
        }
        sites.add(seen);
    }

    public void waited(Reason reason, long start, long end) {
        if (reason != Reason.LOCK) {
            used(reason == Reason.FULL ? Role.PRODUCER : Role.CONSUMER, start, end);
        }
    }

    /** The thread was not seen to call the queue, but it is inside code that does. */
    public void infer(Role role, Span span) {
        inferred = true;
        used(role, span.start(), span.start());
    }

    /** Whether a role of it rests on bytecode alone. */
    public boolean isInferred() {
        return inferred;
    }

    private void used(Role role, long start, long end) {
        int slot = role.ordinal();
        firstUse[slot] = Math.min(firstUse[slot], start);
        lastUse[slot] = Math.max(lastUse[slot], end);
    }

    public TracedQueue queue() {
        return queue;
    }

    public TracedThread thread() {
        return thread;
    }

    /** This thread's share of the queue's totals. */
    public Totals totals() {
        return totals;
    }

    /** When it last got an element; 0 if it never did. */
    public long lastTaken() {
        return lastTaken;
    }

    public boolean is(Role role) {
        return firstUse[role.ordinal()] != NEVER;
    }

    /** From its first call in that role to its last; only for a role that it {@link #is}. */
    public Span span(Role role) {
        int slot = role.ordinal();
        // An activity only brackets its calls, while the site of a first call has its exact time.
        return new Span(
                firstSite[slot] - firstUse[slot] < Span.SECOND ? firstSite[slot] : firstUse[slot], lastUse[slot]);
    }

    /** The most often seen first. */
    public List<CallSite> sites(Role role) {
        return sites.stream()
                .filter(site -> site.role() == role)
                .sorted(Comparator.comparingLong(CallSite::samples).reversed())
                .toList();
    }
}
