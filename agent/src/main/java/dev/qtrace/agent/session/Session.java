package dev.qtrace.agent.session;

import dev.qtrace.agent.boot.ExitHook;
import dev.qtrace.agent.boot.PrivateLoader;
import dev.qtrace.agent.instrument.Installer;
import dev.qtrace.agent.instrument.plan.Families;
import dev.qtrace.agent.instrument.plan.Glob;
import dev.qtrace.agent.instrument.plan.Selection;
import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.LateProbes;
import dev.qtrace.agent.record.Recorder;
import dev.qtrace.agent.record.Rehearsal;
import dev.qtrace.agent.record.dumps.LastingStacks;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.TraceFile;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.threads.Motion;
import dev.qtrace.agent.survey.TrialSurvey;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.Objects;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** One trace, from its start until the switch is closed. */
public final class Session implements Recorder.Owner {
    private static final long STOP_MILLIS = 30_000;

    /** An exit is never held up for more than a second. */
    private static final long EXIT_MILLIS = 900;

    /** A smaller heap can be full within a moment of the start, so there the application waits for the {@link #prepare preparation}. */
    private static final long ROOMY_HEAP = 200L << 20;

    private static volatile @Nullable Recorder current;

    private final Options options;
    private final Instrumentation instrumentation;
    private final JarFile jar;
    private final Installer installer;
    private final Selection selection;
    private boolean stopped;

    private Session(Options options, Instrumentation instrumentation, JarFile jar) {
        this.options = options;
        this.instrumentation = instrumentation;
        this.jar = jar;
        installer = Installer.of(instrumentation);
        selection = new Selection(new Glob(options.include), options.exclude, options.isFull());
    }

    public static void begin(String text, Instrumentation instrumentation, boolean attached, JarFile jar)
            throws ClassNotFoundException, IOException {
        // An exported JAVA_TOOL_OPTIONS reaches the qtrace command too, whose trace would replace the one that it is
        // about to read.
        if (!attached && Objects.toString(ThisJvm.mainClass()).startsWith("dev.qtrace.viewer.cli.")) {
            return;
        }
        Options options;
        try {
            options = Options.parse(text);
        } catch (IllegalArgumentException bad) {
            ThisJvm.tell(bad.getMessage() + "; the application runs untraced");
            return;
        }
        Recorder running = current;
        if (options.stop) {
            if (running != null) {
                running.stop("stopped", STOP_MILLIS);
            }
            return;
        }
        options.attached = attached;
        options.version = Objects.toString(
                jar.getManifest().getMainAttributes().getValue("Implementation-Version"), options.version);
        Session session = new Session(options, instrumentation, jar);
        File path = options.path(ThisJvm.pid(), ThisJvm.instant(System.currentTimeMillis()));
        try {
            if (running == null || !running.isRunning()) {
                session.start(path);
            } else if (attached) {
                session.decline(running, path);
            } else {
                ThisJvm.tell("the agent is given twice; the second is ignored");
            }
        } catch (IOException failure) {
            ThisJvm.tell("cannot write " + path + ": " + failure.getMessage() + "; the application runs untraced");
        }
    }

    private void decline(Recorder running, File path) throws IOException {
        String message = "this JVM is already being traced, to " + running.path();
        if (path.getAbsoluteFile().equals(running.path())) {
            ThisJvm.tell(message);
        } else {
            Recorder.decline(TraceFile.create(path, Long.MAX_VALUE), options, "already-traced", message);
        }
    }

    private void start(File path) throws IOException, ClassNotFoundException {
        if (options.maxOldSize != Options.NO_CAP) {
            EarlierTraces.cap(path, options.out, options.maxOldSize);
        }
        Recorder recorder = null;
        if (options.attached) {
            loadAhead();
        }
        boolean hasProbes = installer.hasInstalled();
        Motion motion = options.attached && options.probes == Options.Probes.LATER ? new Motion(hasProbes) : null;
        LateProbes late = motion == null || motion.isCountableSoon() ? null : new LateProbes(motion, this::install);
        ProbeState.start(options.detail, options.probes != Options.Probes.OFF);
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
            if (!options.attached) {
                ProbeState.restart(options.detail);
                Thread preparation = ThisJvm.daemon("qtrace-trial", this::prepare);
                preparation.start();
                ThisJvm.awaitEnd(Runtime.getRuntime().maxMemory() < ROOMY_HEAP ? preparation : null, Long.MAX_VALUE);
            }
            MissingInternals.tell(ExitHook.IS_LAST);
            TraceFile file = TraceFile.create(path, options.maxSize);
            Recorder prepared = new Recorder(file, options, new Lookups(instrumentation), this, late);
            current = prepared;
            ExitHook.action = () -> prepared.stop("exit", EXIT_MILLIS);
            prepared.start();
            recorder = prepared;
        } finally {
            if (recorder == null) {
                stopTracing();
            }
        }
        if (!options.quiet) {
            ThisJvm.tell("tracing queues to " + recorder.path());
        }
    }

    /** On a thread of the agent's, since an attach's self-test would clear an interrupt of the caller's. */
    private void installNow() throws IOException {
        Thread thread = ThisJvm.daemon("qtrace-probes", this::install);
        thread.start();
        TraceWriter.loadLibrary();
        ThisJvm.awaitEnd(thread, Long.MAX_VALUE);
    }

    /**
     * In a full heap, loading a class makes the JVM print an error. So what the agent's threads will need is loaded at the start.
     * An attach loads only the agent's own classes: a hung application can be inside the JDK's.
     */
    private void loadAhead() throws IOException, ClassNotFoundException {
        loadClassesIn("dev/qtrace/agent/record/");
        if (!options.attached) {
            Rehearsal.run(PrivateLoader.class);
        }
        if (!options.attached && !options.survey.isOff()) {
            new TrialSurvey(instrumentation, PrivateLoader.class).run();
        }
        loadClassesIn(options.survey.isOff() ? "dev/qtrace/agent/survey/facts/" : "dev/qtrace/agent/survey/");
        loadClassesIn("org/objectweb/asm/tree/");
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
            if (Tracing.hazard != null || options.isFull()) {
                installer.withdraw(Tracing.hazard != null, LastingStacks::in);
            }
        } finally {
            ExitHook.action = null;
            current = null;
        }
    }

    private void install() {
        try {
            installer.install(selection, LastingStacks::in);
            if (options.attached) {
                Families.ROWS.forEach(row -> installer.test(row, LastingStacks::in));
            }
        } catch (Throwable failure) {
            // The recorder ends the trace and tells the user, as for any probe that throws.
            Faults.fault = new IllegalStateException("the probes could not be installed: " + failure);
        }
    }

    @Override
    public void ensureTested(Family family) {
        Families.Row row = options.attached ? null : Items.find(Families.ROWS, one -> one.family == family);
        if (row != null) {
            installer.test(row, LastingStacks::in);
        }
    }

    /** The part of a start with {@code -javaagent} that can run beside the application and the recorder. */
    private void prepare() {
        try {

            ThreadTable.ignoreCurrentThread();
            loadAhead();
            Families.ROWS.forEach(row -> ensureTested(row.family));
        } catch (Throwable failure) {
            Faults.fault = failure;
        }
    }
}
