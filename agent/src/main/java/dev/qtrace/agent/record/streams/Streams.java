package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.call.StreamCall;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.threads.ThreadWatch;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gives each Kafka consumer and Kotlin channel its gauge, and reads them in each tick. */
public final class Streams {
    /** A class that is loaded once such a queue has been made, and the user's words for the queue. */
    private static final String[][] KINDS = {
        {"org.apache.kafka.clients.consumer.internals.SubscriptionState", "a Kafka consumer"},
        {"kotlinx.coroutines.channels.BufferedChannel", "a Kotlin channel"}
    };

    private static final long EARLY = 2 * Nanos.SECOND;

    private final Trace trace;
    private final QueueReaders readers;
    private final Coroutines coroutines;
    private Map<QueueState, Gauge> gauges = new HashMap<>();
    private final Set<String> found = new HashSet<>();
    private final FailedStreams failedStreams = new FailedStreams();

    public Streams(Trace trace, QueueReaders readers, ThreadWatch watch) {
        this.trace = trace;
        this.readers = readers;
        coroutines = new Coroutines(trace, watch);
        if (trace.settings.attached) {
            trace.lookups.submit(failedStreams);
        }
    }

    /** A record may be any consumer's. */
    public void add(StreamCall call, long now) throws IOException {
        for (Gauge gauge : gauges.values()) {
            if (call.queue == QueueState.NONE ? gauge instanceof Lag : call.queue == gauge.reader.state) {
                gauge.called(call, readers.recordedOfSite(gauge.reader, now));
            }
        }
    }

    public void update(List<Thread> threads, long now, long elapsed, boolean finishing) throws IOException {
        Map<QueueState, Gauge> earlier = gauges;
        gauges = new HashMap<>();
        int unpolled = 0;
        for (QueueReader reader : readers.all()) {
            Family family = reader.state.type.family;
            Object queue = family.library.isEmpty() || reader.state.excluded ? null : reader.state.get();
            if (queue != null) {
                Gauge gauge = earlier.get(reader.state);
                gauge = gauge != null
                        ? gauge
                        : family.depth == Family.Depth.OFFSETS
                                ? new Lag(trace, reader)
                                : new Channel(trace, reader, coroutines);
                gauges.put(reader.state, gauge);
                found.add(reader.state.type.familyClass);
                unpolled += gauge instanceof Lag && reader.state.polls == 0 && !reader.state.sawConstructor ? 1 : 0;
                if (gauge.read(queue, now, elapsed)) {
                    gauge.record(now, elapsed);
                } else {
                    reader.state.excluded = true;
                    String what = gauge instanceof Lag ? "the lag of Kafka consumers is" : "Kotlin's channels are";
                    Event.Notice.post(
                            "input-unseen", what + " not traced: qtrace does not know the fields of this version");
                }
            }
        }
        StreamCall.recordsDue = unpolled;
        coroutines.update(threads, now);
        failedStreams.update(trace, threads);
        if (trace.settings.attached && now < EARLY) {
            findConsumers(threads);
        }
        for (String[] kind : KINDS) {
            if (finishing
                    && trace.settings.attached
                    && !found.contains(kind[0])
                    && QueueClasses.named(kind[0]) != null) {
                trace.out.writeNotice(
                        "input-unseen",
                        kind[1]
                                + " was used in this JVM, and none was found: it may have ended before the attach, or only a local variable holds it");
            }
        }
    }

    /** A consumer in a long batch calls no probe, and a survey takes long to reach it. Its heartbeat thread leads there at once. */
    private void findConsumers(List<Thread> threads) {
        for (Thread thread : threads) {
            boolean beats = thread.getClass().getName().endsWith("Coordinator$HeartbeatThread");
            Object subscriptions = beats ? trace.fields.get(thread, "this$0", "subscriptions") : null;
            if (subscriptions != null && QueueClasses.traced(subscriptions.getClass()) != null) {
                QueueTable.forUse(subscriptions);
            }
        }
    }
}
