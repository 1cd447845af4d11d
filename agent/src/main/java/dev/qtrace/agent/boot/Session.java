package dev.qtrace.agent.boot;

import dev.qtrace.agent.instrument.QueueTransformer;
import dev.qtrace.agent.instrument.plan.Glob;
import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.Recorder;
import dev.qtrace.agent.record.Rehearsal;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Settings;
import dev.qtrace.agent.record.output.TraceFile;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.jar.JarFile;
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

    private final Options options;
    private final Instrumentation instrumentation;
    private final boolean attached;
    private final JarFile jar;
    private final QueueTransformer transformer;

    private Session(Options options, Instrumentation instrumentation, boolean attached, JarFile jar) {
        this.options = options;
        this.instrumentation = instrumentation;
        this.attached = attached;
        this.jar = jar;
        transformer = new QueueTransformer(
                instrumentation, new Glob(options.include), new Glob(options.exclude), options.fullDetail);
    }

    static void begin(Options options, Instrumentation instrumentation, boolean attached, JarFile jar)
            throws ClassNotFoundException {
        Recorder running = current;
        if (options.stop) {
            if (running != null) {
                running.stop("stopped", STOP_MILLIS);
            }
            return;
        }
        Session session = new Session(options, instrumentation, attached, jar);
        File path = options.path(ThisJvm.pid(), ThisJvm.instant(System.currentTimeMillis()));
        try {
            if (running == null || !running.isRunning()) {
                session.start(path);
            } else if (attached) {
                session.decline(running, path);
            } else {
                Launcher.tell("the agent is given twice; the second is ignored");
            }
        } catch (IOException failure) {
            Launcher.tell("cannot write " + path + ": " + failure.getMessage() + "; the application runs untraced");
        }
    }

    private void decline(Recorder running, File path) throws IOException {
        String message = "this JVM is already being traced, to " + running.path();
        if (path.getAbsoluteFile().equals(running.path())) {
            Launcher.tell(message);
        } else {
            Recorder.decline(TraceFile.create(path, Long.MAX_VALUE), settings(), "already-traced", message);
        }
    }

    private void start(File path) throws IOException, ClassNotFoundException {
        if (options.maxOldSize != Options.NO_CAP) {
            EarlierTraces.cap(path, options.out, options.maxOldSize);
        }
        Recorder recorder = null;
        loadRecorderClasses();
        if (!attached) {
            Rehearsal.run(PrivateLoader.class);
        }
        ProbeState.start(options.fullDetail);
        try {
            transformer.install();
            if (!attached) {
                ProbeState.restart();
            }
            addExitHook();
            Recorder prepared =
                    new Recorder(TraceFile.create(path, options.maxSize), settings(), instrumentation, this);
            prepared.start();
            recorder = prepared;
            current = prepared;
        } finally {
            if (recorder == null) {
                stopTracing();
            }
        }
        if (!options.quiet) {
            Launcher.tell("tracing queues to " + recorder.path());
        }
    }

    private Settings settings() throws IOException {
        String version = jar.getManifest().getMainAttributes().getValue("Implementation-Version");
        return new Settings(
                version == null ? "unknown" : version,
                attached,
                options.fullDetail,
                options.durationNanos,
                System.currentTimeMillis() - Tracing.now() / 1_000_000,
                new Glob(options.exclude),
                options.survey);
    }

    /** Loads them now: in a full heap, loading a class makes the JVM print an error. */
    private void loadRecorderClasses() throws ClassNotFoundException {
        List<String> names = PrivateLoader.classesIn(jar, "dev/qtrace/agent/record/");
        names.addAll(PrivateLoader.classesIn(jar, "dev/qtrace/agent/survey/facts/"));
        names.add("dev/qtrace/agent/survey/Surveyor");
        for (String name : names) {
            // That one names java.management, which a runtime may lack.
            Class.forName(name.replace('/', '.'), !name.endsWith("/ManagedThreads"), Session.class.getClassLoader());
        }
    }

    @Override
    public void stopTracing() {
        ProbeState.stop();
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
