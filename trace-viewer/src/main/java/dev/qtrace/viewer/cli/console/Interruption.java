package dev.qtrace.viewer.cli.console;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CountDownLatch;

/** Turns Ctrl-C into a request to finish. A second one gives up at once, in case finishing hangs. */
public final class Interruption implements AutoCloseable {
    private static final int POLL_MILLIS = 100;
    private static final int STATUS_AFTER_SIGINT = 130;

    private final CountDownLatch requested = new CountDownLatch(1);
    private volatile Runnable lastWords = () -> {};
    private final Signals signals = new Signals(signal -> {
        if (requested() && signal.equals("INT")) {
            lastWords.run();
            System.exit(STATUS_AFTER_SIGINT);
        }
        request();
    });

    /** What to tell the user if they give up. */
    public void beforeGivingUp(Runnable lastWords) {
        this.lastWords = lastWords;
    }

    /** From now on, Ctrl-C gives up. */
    public void request() {
        requested.countDown();
    }

    public boolean requested() {
        return requested.getCount() == 0;
    }

    /** Waits a moment, and returns whether to go on. */
    public boolean pause() {
        try {
            return !requested.await(POLL_MILLIS, MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public void close() {
        signals.close();
    }
}
