package dev.qtrace.samples.stalls;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Every thread recycles its buffers through one lock-free queue. It needs two cores to show. */
public final class CasContention {
    private CasContention() {}

    public static void start(Scenario scenario) {
        Queue<byte[]> sharedBuffers = new ConcurrentLinkedQueue<>();
        scenario.threads("encoder", 4, () -> {
            Queue<byte[]> ownBuffers = new ConcurrentLinkedQueue<>();
            while (true) {
                encodeBatch(scenario.healthy() ? ownBuffers : sharedBuffers);
                scenario.finishedOne();
            }
        });
    }

    private static void encodeBatch(Queue<byte[]> buffers) {
        for (int message = 0; message < 1_000; message++) {
            byte[] buffer = buffers.poll();
            buffers.offer(buffer == null ? new byte[64] : buffer);
        }
    }
}
