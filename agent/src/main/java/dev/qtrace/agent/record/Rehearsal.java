package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.Origin;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.jvm.VariableName;
import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Uses, at the start, the parts of the JDK that the agent's threads will need. If they were first to
 * load a class in a full heap, the JVM would print an error, and a class whose initialiser failed would stay broken for
 * the application too.
 */
public final class Rehearsal {
    /** Enough of the JVM's own threads to include one that waits on a monitor. */
    private static final int THREADS_DUMPED = 4;

    private Rehearsal() {}

    /** {@code fromJar} is a class on the class path, in a jar. */
    public static void run(Class<?> fromJar) throws IOException {
        useCollections();
        new FileOutputStream(new FileDescriptor()).close();
        // A class file in a folder is read as the jar is here.
        fromJar.getProtectionDomain().getCodeSource().getLocation().openStream().close();

        StackTraceElement frame = new StackTraceElement(fromJar.getName(), "", null, 0);
        ThreadDumps dumps = new ThreadDumps();
        for (Lookup lookup : new Lookup[] {dumps, new VariableName(frame, frame), new Origin(fromJar.getName(), "")}) {
            lookup.answer(fromJar);
        }
        new Pauses().answer(null);
        new Load("").runQueueNanos(0);
        List<Thread> threads = ThisJvm.threads();
        dumps.take(threads.subList(0, Math.min(threads.size(), THREADS_DUMPED)));
    }

    private static void useCollections() {
        List<Object> seen = new ArrayList<>();
        Collections.addAll(seen, BaseMethods.stack(new Throwable()));
        Collections.addAll(
                seen,
                ForkJoinWorkerThread.class,
                CountDownLatch.class,
                Semaphore.class,
                CancellationException.class,
                FileNotFoundException.class,
                NumberFormatException.class,
                ArrayIndexOutOfBoundsException.class,
                URLClassLoader.class);
        useViews(new IdentityHashMap<>(), seen);
        useViews(new HashMap<>(), seen);
        useViews(new LinkedHashMap<>(), seen);
        useViews(new TreeMap<>(), seen);
        List<String> names = new ArrayList<>(Collections.nCopies(2, ""));
        names.sort(String.CASE_INSENSITIVE_ORDER);

        seen.add(String.join("", names));
        addEach(new LinkedHashSet<>(names), seen);
        addEach(Arrays.asList("", "").subList(0, 1), seen);
        addEach(Arrays.asList("", ""), seen);
        names.removeIf(String::isEmpty);
        seen.add(ThreadLocalRandom.current().nextInt(3));
        seen.add(Arrays.equals(new long[1], new long[1]));
    }

    private static void useViews(Map<String, String> map, List<Object> seen) {
        map.put("", "");
        addEach(map.keySet(), seen);
        addEach(map.values(), seen);
        addEach(map.entrySet(), seen);
    }

    private static void addEach(Collection<?> view, List<Object> seen) {
        for (Object element : view) {
            seen.add(element);
        }
    }
}
