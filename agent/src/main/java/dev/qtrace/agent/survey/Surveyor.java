package dev.qtrace.agent.survey;

import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.survey.code.ClassFiles;
import dev.qtrace.agent.survey.code.CodeSurvey;
import dev.qtrace.agent.survey.facts.Allowance;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.heap.HeapSurvey;
import java.lang.instrument.Instrumentation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One survey, on a thread that ends with it. If it fails or gets stuck, the trace only lacks what it would have found. */
public final class Surveyor implements Runnable {
    /** With less free heap than this, a survey could be what exhausts it. */
    private static final long LEAST_FREE_BYTES = 12L << 20;

    private static final int SHARE_OF_FREE_HEAP = 4;

    private final Inquiry inquiry;
    private final Allowance allowance;
    private final Instrumentation instrumentation;
    private final ThreadDumps clock;
    private final long start = System.nanoTime();

    public Surveyor(Inquiry inquiry, Allowance allowance, Instrumentation instrumentation, ThreadDumps clock) {
        this.inquiry = inquiry;
        this.allowance = allowance;
        this.instrumentation = instrumentation;
        this.clock = clock;
    }

    @Override
    public void run() {
        try {
            ThreadTable.ignoreCurrentThread();
            long free = Heap.free();
            if (free < LEAST_FREE_BYTES || Heap.isFull()) {
                inquiry.trouble = Pace.NO_ROOM;
            } else {
                long bytes = Math.min(allowance.bytes, free / SHARE_OF_FREE_HEAP);
                survey(inquiry.walks ? loadedClasses() : Collections.emptyList(), bytes);
            }
        } catch (Throwable failure) {
            // The application's handler for uncaught exceptions must not hear of it.
            inquiry.complete = false;
            inquiry.trouble = failure instanceof OutOfMemoryError
                    ? "the heap is full"
                    : failure.getClass().getName();
        } finally {
            inquiry.walked = true;
            try {
                inquiry.cost = cost();
            } finally {
                inquiry.done = true;
            }
        }
    }

    /** The CPU time of its thread, or where the JVM does not tell, the time since its start. */
    private long cost() {
        long cpu = clock.cpuNanos(Thread.currentThread());
        return cpu >= 0 ? cpu : System.nanoTime() - start;
    }

    /** The walk may take two thirds of the time, and the reading of bytecode the rest. */
    void survey(List<WeakReference<Class<?>>> classes, long bytes) {
        try {
            HeapSurvey heap = new HeapSurvey(inquiry, instrumentation);
            if (inquiry.walks) {
                heap.walk(classes, new Pace(inquiry, this::cost, allowance.nanos * 2 / 3), bytes);
            }
            heap.findQueuedTasks(new Pace(inquiry, this::cost, allowance.nanos / 10));
        } catch (ReflectiveOperationException | RuntimeException | LinkageError unknownJvm) {
            inquiry.settledFields.clear();
            inquiry.complete = false;
            inquiry.trouble = "this JVM's fields cannot be listed (" + unknownJvm + ")";
        }
        inquiry.walked = true;
        if (inquiry.walks && !inquiry.cancelled) {
            long left = Math.max(allowance.nanos - cost(), allowance.nanos / 3);
            CodeSurvey.run(inquiry, classes, new Pace(inquiry, this::cost, left), bytes);
        }
    }

    /** Those from directories come first, as the likeliest to be the application's own. */
    private List<WeakReference<Class<?>>> loadedClasses() {
        List<WeakReference<Class<?>>> fromDirectories = new ArrayList<>();
        List<WeakReference<Class<?>>> others = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            ClassLoader loader = type.getClassLoader();
            if (!type.isArray()
                    && !type.isPrimitive()
                    && !JdkInternals.isAgents(loader)
                    && !type.getName().startsWith("dev.qtrace.agent.")) {
                (loader != null && ClassFiles.isInDirectory(type) ? fromDirectories : others)
                        .add(new WeakReference<>(type));
            }
        }
        fromDirectories.addAll(others);
        return fromDirectories;
    }
}
