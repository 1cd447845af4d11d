package dev.qtrace.programs.blockers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.concurrent.ThreadFactory;

/** Starts a program's threads, all virtual or all not, and takes its cues from the test. */
final class Stage {
    interface Part {
        void play() throws Exception;
    }

    private final BufferedReader cues = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    private final ThreadFactory threads;

    Stage(boolean virtual) throws ReflectiveOperationException {
        threads = virtual
                ? (ThreadFactory) Class.forName("java.lang.Thread$Builder")
                        .getMethod("factory")
                        .invoke(Thread.class.getMethod("ofVirtual").invoke(null))
                : Thread::new;
    }

    ThreadFactory named(String name) {
        return task -> {
            Thread thread = threads.newThread(task);
            thread.setName(name);
            thread.setDaemon(true);
            return thread;
        };
    }

    Thread start(String name, Part part) {
        Thread thread = named(name).newThread(orExit(part));
        thread.start();
        return thread;
    }

    /** False once the test has closed the input. */
    boolean awaitCue() throws IOException {
        return cues.readLine() != null;
    }

    static Runnable orExit(Part part) {
        return () -> {
            try {
                part.play();
            } catch (Exception | Error e) {
                e.printStackTrace();
                System.exit(1);
            }
        };
    }

    static void sleepForGood() throws InterruptedException {
        Thread.sleep(Long.MAX_VALUE);
    }
}
