package dev.qtrace.agent.boot;

import dev.qtrace.agent.instrument.Glob;
import dev.qtrace.agent.instrument.QueueTransformer;
import dev.qtrace.agent.probe.Tracing;
import dev.qtrace.agent.record.Recorder;
import dev.qtrace.agent.record.Settings;
import dev.qtrace.agent.record.ThisJvm;
import dev.qtrace.agent.record.TraceFile;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** One trace, from its start until the classes are restored. */
final class Session implements Recorder.Owner {
    private static final long STOP_MILLIS = 30_000;

    /** An exit is never held up for more than a second. */
    private static final long EXIT_MILLIS = 900;

    /** After the application's own hooks (slot 1), so that their work is traced, and their hanging too. */
    private static final int LAST_SHUTDOWN_SLOT = 9;

    private static volatile @Nullable Recorder current;
    private static boolean exitHookAdded;

    private final QueueTransformer transformer;

    private Session(QueueTransformer transformer) {
        this.transformer = transformer;
    }

    static void begin(Options options, Instrumentation instrumentation, boolean attached, String version) {
        Recorder running = current;
        if (options.stop) {
            if (running != null) {
                running.stop("stopped", STOP_MILLIS);
            }
            return;
        }
        boolean busy = running != null && running.isRunning();
        if (busy && !attached) {
            Launcher.tell("the agent is given twice; the second is ignored");
            return;
        }
        long now = System.currentTimeMillis();
        Glob exclude = new Glob(options.exclude);
        Settings settings = new Settings(version, attached, options.fullDetail, options.durationNanos, now, exclude);
        File path = new File(options.out
                .replace("%p", Long.toString(ThisJvm.pid()))
                .replace(
                        "%t",
                        ThisJvm.instant(now).substring(0, 19).replace(':', '-').replace('T', '_')));
        try {
            if (running != null && busy) {
                decline(running, path, settings);
            } else {
                Session session = new Session(
                        new QueueTransformer(instrumentation, new Glob(options.include), exclude, options.fullDetail));
                session.start(TraceFile.create(path, options.maxSize), settings, options, instrumentation);
            }
        } catch (IOException failure) {
            Launcher.tell("cannot write " + path + ": " + failure.getMessage() + "; the application runs untraced");
        }
    }

    private static void decline(Recorder running, File path, Settings settings) throws IOException {
        String message = "this JVM is already being traced, to " + running.path();
        if (path.getAbsoluteFile().equals(running.path())) {
            Launcher.tell(message);
        } else {
            Recorder.decline(TraceFile.create(path, Long.MAX_VALUE), settings, "already-traced", message);
        }
    }

    private void start(TraceFile file, Settings settings, Options options, Instrumentation instrumentation)
            throws IOException {
        Recorder recorder = new Recorder(file, settings, instrumentation, this);
        Tracing.start(options.fullDetail);
        boolean started = false;
        try {
            transformer.install();
            addExitHook();
            recorder.start();
            current = recorder;
            started = true;
        } finally {
            if (!started) {
                stopTracing();
            }
        }
        if (!options.quiet) {
            Launcher.tell("tracing queues to " + file.path());
        }
    }

    @Override
    public void stopTracing() {
        Tracing.stop();
        transformer.uninstall();
    }

    @Override
    public void tell(String message) {
        Launcher.tell(message);
    }

    private static void addExitHook() {
        if (exitHookAdded) {
            return;
        }
        try {
            Method add = Class.forName("java.lang.Shutdown")
                    .getDeclaredMethod("add", int.class, boolean.class, Runnable.class);
            add.setAccessible(true);
            add.invoke(null, LAST_SHUTDOWN_SLOT, true, new ExitHook());
        } catch (ReflectiveOperationException | RuntimeException unavailable) {
            Runtime.getRuntime().addShutdownHook(new Thread(new ExitHook(), "qtrace-exit"));
        }
        exitHookAdded = true;
    }

    private static final class ExitHook implements Runnable {
        @Override
        public void run() {
            Recorder recorder = current;
            if (recorder != null) {
                recorder.stop("exit", EXIT_MILLIS);
            }
        }
    }
}
