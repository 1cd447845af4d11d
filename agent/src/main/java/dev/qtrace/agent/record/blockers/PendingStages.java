package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.Dependent;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes the futures that have dependent stages and do not finish, as one {@code pending} record for each site.
 *
 * <p>A future that nobody can complete is often garbage. So one that is collected goes on counting, until a later one of its
 * site finishes late: then it too has probably finished, between the last look and the collection.
 */
public final class PendingStages {
    /** From this age on a future is followed, and from the next it is written. */
    private static final long FOLLOWED = 200 * Nanos.MILLISECOND;

    private static final long LONG = Nanos.SECOND;
    private static final int MOST_SITES = 64;
    private static final int MOST_AT_A_SITE = 128;

    private final Trace trace;
    private final Map<String, Site> sites = new LinkedHashMap<>();
    private List<Dependent> young = new ArrayList<>();
    private long nextWrite;

    public PendingStages(Trace trace) {
        this.trace = trace;
    }

    public void add(Dependent dependent) {
        young.add(dependent);
    }

    public void update(long now, boolean finishing) throws IOException {
        List<Dependent> earlier = young;
        young = new ArrayList<>();
        for (Dependent dependent : earlier) {
            Object future = dependent.future.get();
            if (future != null && !hasFinished(future)) {
                if (now - dependent.time < FOLLOWED) {
                    young.add(dependent);
                } else {
                    follow(dependent);
                }
            }
        }
        boolean due = now >= nextWrite || finishing;
        nextWrite = due ? now + LONG / 2 : nextWrite;
        for (Iterator<Site> all = sites.values().iterator(); all.hasNext(); ) {
            Site site = all.next();
            site.dropFinished(now);
            if (due && !site.update(now)) {
                all.remove();
            }
        }
    }

    private static boolean hasFinished(@Nullable Object future) {
        return JdkField.STAGE_RESULT.of(future) != null;
    }

    private void follow(Dependent dependent) {
        Frames stack = Objects.requireNonNull(Frames.of(dependent.stack));
        dependent.stack = null;
        String key = Blockers.site("", "", stack);
        if (!sites.containsKey(key) && sites.size() < MOST_SITES && !key.isEmpty()) {
            sites.put(key, new Site(stack));
        }
        Site site = sites.get(key);
        if (site != null) {
            // A full site gives up its youngest, so that it still shows whether more are coming.
            if (site.unfinished.size() == MOST_AT_A_SITE) {
                site.unfinished.remove(MOST_AT_A_SITE - 1);
            }
            site.unfinished.add(dependent);
        }
    }

    private final class Site {
        final Frames stack;

        /** Oldest first. */
        final List<Dependent> unfinished = new ArrayList<>();

        long finishedLate;

        /** The oldest in the record that is open, with that record's thread, segment and figures. */
        @Nullable
        Dependent open;

        @Nullable
        RecordedThread thread;

        List<Long> written = Collections.emptyList();

        Site(Frames stack) {
            this.stack = stack;
        }

        void dropFinished(long now) {
            boolean laterFinished = false;
            for (int index = unfinished.size() - 1; index >= 0; index--) {
                Object future = unfinished.get(index).future.get();
                if (future == null ? laterFinished : hasFinished(future)) {
                    laterFinished = true;
                    finishedLate += now - unfinished.remove(index).time >= LONG ? 1 : 0;
                }
            }
        }

        /** Returns whether anything is left to follow. */
        boolean update(long now) throws IOException {
            Dependent oldest = unfinished.isEmpty() ? null : unfinished.get(0);
            if (open != null && open != oldest) {
                trace.out.insist(Ration.DETAIL);
                begin(open, now).end();
                open = null;
                thread = null;
            }
            if (oldest != null && now - oldest.time >= LONG) {
                writeOpen(oldest, now);
            }
            return oldest != null;
        }

        private void writeOpen(Dependent oldest, long now) throws IOException {
            long count = unfinished.size();
            long collected = 0;
            for (Dependent dependent : unfinished) {
                collected += dependent.future.get() == null ? 1 : 0;
            }
            long latest = unfinished.get(unfinished.size() - 1).time;
            List<Long> figures = Arrays.asList((long) trace.out.segment(), count, latest, collected, finishedLate);
            if ((open == null || !figures.equals(written)) && trace.out.admits(Ration.DETAIL)) {
                begin(oldest, now)
                        .put("count", count)
                        .put("latest", latest)
                        .optional("collected", collected)
                        .optional("finished", finishedLate)
                        .flag("open", true)
                        .end();
                open = oldest;
                written = figures;
            }
        }

        private TraceWriter begin(Dependent oldest, long now) throws IOException {
            thread = thread != null ? thread : trace.threads.of(oldest.thread, true);
            return trace.begin("pending", thread)
                    .span(oldest.time, now - oldest.time)
                    .optional("stack", trace.stacks.define(stack));
        }
    }
}
