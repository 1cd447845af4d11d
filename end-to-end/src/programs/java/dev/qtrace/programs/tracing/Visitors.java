package dev.qtrace.programs.tracing;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;

/** Virtual threads sleep and then put into one small queue. Reflection lets this compile without Java 21. */
public final class Visitors {
    private static final BlockingQueue<Integer> turnstile = new ArrayBlockingQueue<>(16);
    private static final AtomicInteger left = new AtomicInteger();

    private Visitors() {}

    public static void main(String[] arguments) throws Exception {
        int visitors = Integer.parseInt(arguments[0]);
        Thread control = virtualThreads("control-").newThread(Pinned::touch);
        control.start();
        control.join();

        Thread doorman = virtualThreads("doorman-").newThread(() -> admit(visitors));
        doorman.start();
        Actor.await(() -> doorman.getState() == Thread.State.WAITING);
        Thread.sleep(100);
        ThreadFactory factory = virtualThreads("visitor-");
        for (int i = 1; i <= visitors; i++) {
            int ticket = i;
            factory.newThread(() -> visit(ticket)).start();
        }
        doorman.join();
        Actor.await(() -> left.get() == visitors);
    }

    private static void visit(int ticket) {
        try {
            Thread.sleep(1 + ticket % 50);
            turnstile.put(ticket);
            left.incrementAndGet();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private static void admit(int visitors) {
        long sum = 0;
        try {
            for (int i = 0; i < visitors; i++) {
                sum += turnstile.take();
            }
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        Console.print("sum", sum);
    }

    private static ThreadFactory virtualThreads(String prefix) throws ReflectiveOperationException {
        Class<?> type = Class.forName("java.lang.Thread$Builder");
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        type.getMethod("name", String.class, long.class).invoke(builder, prefix, 1L);
        return (ThreadFactory) type.getMethod("factory").invoke(builder);
    }

    /** Sleeping in a class initializer pins on every JVM, which shows that the test would notice pinning. */
    private static final class Pinned {
        static {
            try {
                Thread.sleep(5);
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }

        static void touch() {}
    }
}
