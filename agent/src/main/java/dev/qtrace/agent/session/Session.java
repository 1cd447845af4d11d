package dev.qtrace.agent.session;

import dev.qtrace.agent.boot.ExitHook;
import dev.qtrace.agent.boot.PrivateLoader;
import dev.qtrace.agent.instrument.Installer;
import dev.qtrace.agent.instrument.plan.Glob;
import dev.qtrace.agent.instrument.plan.Selection;
import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.LateProbes;
import dev.qtrace.agent.record.Recorder;
import dev.qtrace.agent.record.Rehearsal;
import dev.qtrace.agent.record.dumps.LastingStacks;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Settings;
import dev.qtrace.agent.record.output.TraceFile;
import dev.qtrace.agent.record.threads.Motion;
import dev.qtrace.agent.survey.TrialSurvey;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.concurrent.locks.LockSupport;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** One trace, from its start until the switch is closed. */
public final class Session implements Recorder.Owner {
    private static final long STOP_MILLIS = 30_000;

    /** An exit is never held up for more than a second. */
    private static final long EXIT_MILLIS = 900;

    private static volatile @Nullable Recorder current;

    private final Options options;
    private final Instrumentation instrumentation;
    private final boolean attached;
    private final JarFile jar;
    private final Installer installer;
    private final Selection selection;
    private boolean stopped;

    private Session(Options options, Instrumentation instrumentation, boolean attached, JarFile jar) {
        this.options = options;
        this.instrumentation = instrumentation;
        this.attached = attached;
        this.jar = jar;
        installer = Installer.of(instrumentation);
        selection = new Selection(new Glob(options.include), new Glob(options.exclude), options.fullDetail);
    }

    public static void begin(String text, Instrumentation instrumentation, boolean attached, JarFile jar)
            throws ClassNotFoundException {
        Options options;
        try {
            options = Options.parse(text);
        } catch (IllegalArgumentException bad) {
            print(bad.getMessage() + "; the application runs untraced");
            return;
        }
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
                print("the agent is given twice; the second is ignored");
            }
        } catch (IOException failure) {
            print("cannot write " + path + ": " + failure.getMessage() + "; the application runs untraced");
        }
    }

    private void decline(Recorder running, File path) throws IOException {
        String message = "this JVM is already being traced, to " + running.path();
        if (path.getAbsoluteFile().equals(running.path())) {
            print(message);
        } else {
            Recorder.decline(TraceFile.create(path, Long.MAX_VALUE), settings(), "already-traced", message);
        }
    }

    private void start(File path) throws IOException, ClassNotFoundException {
        if (options.maxOldSize != Options.NO_CAP) {
            EarlierTraces.cap(path, options.out, options.maxOldSize);
        }
        Recorder recorder = null;
        loadAhead();
        installer.awaitIdle();
        Motion motion =
                attached && options.probes == Options.Probes.LATER ? new Motion(installer.hasInstalled()) : null;
        LateProbes late =
                motion == null || motion.isCountableSoon() ? null : new LateProbes(motion, new Installation());
        ProbeState.start(options.fullDetail, options.probes != Options.Probes.OFF);
        try {
            if (options.probes == Options.Probes.OFF) {
                installer.look(selection);
                Event.Notice.post(
                        "no-probes",
                        "no class was changed, so the trace has no counts, and shows only what stands still");
            } else if (late != null) {
                installer.look(selection);
            } else {
                installNow();
            }
            if (!attached) {
                ProbeState.restart();
            }
            MissingInternals.tell(ExitHook.IS_LAST);
            Recorder prepared =
                    new Recorder(TraceFile.create(path, options.maxSize), settings(), instrumentation, this, late);
            current = prepared;
            ExitHook.action = new Exit();
            prepared.start();
            recorder = prepared;
        } finally {
            if (recorder == null) {
                stopTracing();
            }
        }
        if (!options.quiet) {
            print("tracing queues to " + recorder.path());
        }
    }

    /** On a thread of the agent's, since the self-test would clear an interrupt of the caller's. */
    private void installNow() {
        Thread thread = ThisJvm.daemon("qtrace-probes", new Installation());
        thread.start();
        awaitEnd(thread);
    }

    private static void awaitEnd(Thread thread) {
        while (thread.isAlive()) {
            LockSupport.parkNanos(Nanos.MILLISECOND);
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

    /**
     * In a full heap, loading a class makes the JVM print an error. So what the agent's threads will need is loaded now, the
     * survey's share on a second core. An attach loads only the agent's own classes: a hung application can be inside the JDK's.
     */
    private void loadAhead() throws IOException, ClassNotFoundException {
        Thread trial = ThisJvm.daemon("qtrace-trial", new TrialSurvey(instrumentation, PrivateLoader.class));
        if (!attached && !options.survey.isOff()) {
            trial.start();
        }
        loadClassesIn("dev/qtrace/agent/record/");

        if (!attached) {
            Rehearsal.run(PrivateLoader.class);
        }
        awaitEnd(trial);
        loadClassesIn(options.survey.isOff() ? "dev/qtrace/agent/survey/facts/" : "dev/qtrace/agent/survey/");
    }

    private void loadClassesIn(String internalPackage) throws ClassNotFoundException {
        for (String name : PrivateLoader.classesIn(jar, internalPackage)) {
            // That one names java.management, which a runtime may lack.
            Class.forName(name.replace('/', '.'), !name.endsWith("/ManagedThreads"), Session.class.getClassLoader());
        }
    }

    @Override
    public void stopTracing() {
        if (stopped) {
            return;
        }
        stopped = true;
        ProbeState.stop();
        try {
            if (Tracing.hazard != null) {
                installer.removeAll(new LastingStacks());
            } else if (options.fullDetail) {
                installer.removeSteps(new LastingStacks());
            }
        } finally {
            ExitHook.action = null;
            current = null;
        }
    }

    @Override
    public void tell(String message) {
        print(message);
    }

    private static void print(String message) {
        System.err.println("qtrace: " + message.replace('\n', ' ').replace('\r', ' '));
    }

    private final class Installation implements Runnable {
        @Override
        public void run() {
            try {
                installer.install(selection, new LastingStacks());
            } catch (Throwable failure) {
                // The recorder ends the trace and tells the user, as for any probe that throws.
                Faults.fault = new IllegalStateException("the probes could not be installed: " + failure);
            }
        }
    }

    private static final class Exit implements Runnable {
        @Override
        public void run() {
            Recorder recorder = current;
            if (recorder != null) {
                recorder.stop("exit", EXIT_MILLIS);
            }
        }
    }
}
