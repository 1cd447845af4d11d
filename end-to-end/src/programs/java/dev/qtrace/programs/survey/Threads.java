package dev.qtrace.programs.survey;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Starts the threads that a program leaves blocked, and tells the test when they all are. */
final class Threads {
    private static final BufferedReader IN =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    private static final List<Thread> STARTED = new ArrayList<>();

    interface Body {
        void run() throws Exception;
    }

    private Threads() {}

    static void block(String name, Body body) {
        Thread thread = new Thread(unchecked(body), name);
        thread.setDaemon(true);
        start(thread);
    }

    /** Does nothing before Java 21. */
    static void blockVirtual(String name, Body body) throws ReflectiveOperationException {
        if (!System.getProperty("java.specification.version").matches("1\\..*|1?\\d|20")) {
            Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
            Thread thread = (Thread) Class.forName("java.lang.Thread$Builder")
                    .getMethod("unstarted", Runnable.class)
                    .invoke(builder, unchecked(body));
            thread.setName(name);
            start(thread);
        }
    }

    static void announce() throws InterruptedException {
        for (Thread thread : STARTED) {
            while (thread.getState() == Thread.State.RUNNABLE) {
                Thread.sleep(5);
            }
        }
        STARTED.clear();
        System.out.println("standing");
    }

    /** False once the test has closed the input. */
    static boolean awaitLine() throws IOException {
        return IN.readLine() != null;
    }

    private static void start(Thread thread) {
        STARTED.add(thread);
        thread.start();
    }

    private static Runnable unchecked(Body body) {
        return () -> {
            try {
                body.run();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        };
    }
}
