package dev.qtrace.junit.recording;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.JarFile;

/** The trace of the tests' JVM, from the first test that wants it until the JVM exits. */
public final class Recording {
    /** Each diagnosis reads the whole trace, so it is kept smaller than the agent would. */
    private static final String DEFAULT_OPTIONS = "quiet,maxSize=64m";

    private final Path trace;
    private final SideJvm side;
    private final Internals internals;
    private final Map<String, Integer> pages = new ConcurrentHashMap<>();
    private final String pid = SelfAttach.pid();

    // The wall clock is read once, so that setting it does not move a test within the trace.
    private final long startedNanos = System.nanoTime();
    private final Instant started = Instant.now();

    private Recording(Path trace, SideJvm side, Internals internals) {
        this.trace = trace;
        this.side = side;
        this.internals = internals;
    }

    public static Recording start(Path folder, String agentOptions, Path javaHome) throws Unavailable {
        if (folder.toString().contains(",")) {
            throw new Unavailable("the agent cannot write to a path with a comma, " + folder + "; set qtrace.dir");
        }
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new Unavailable("cannot make the folder " + folder + " (qtrace.dir)", e);
        }
        try {
            Scratch scratch = new Scratch();
            SideJvm side = new SideJvm(javaHome, scratch);
            Path accessJar = scratch.unpack("access.jar");
            Instrumentation instrumentation = SelfAttach.instrumentation(side, accessJar);
            Internals internals = new Internals(instrumentation, accessJar);
            Path trace = folder.resolve("qtrace-" + SelfAttach.pid() + ".jsonl");
            startAgent(
                    instrumentation,
                    scratch.unpack("qtrace-agent.jar"),
                    DEFAULT_OPTIONS + "," + agentOptions + ",out=" + trace);
            if (!Files.exists(trace)) {
                throw new Unavailable("the agent did not start, and has said why on stderr");
            }
            return new Recording(trace, side, internals);
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            throw new Unavailable("cannot start the agent", e);
        }
    }

    /** Does what the JVM does on an attach, so an agent that is there already, or comes later, is the same agent. */
    private static void startAgent(Instrumentation instrumentation, Path jar, String options)
            throws IOException, ReflectiveOperationException {
        try (JarFile agent = new JarFile(jar.toFile())) {
            instrumentation.appendToSystemClassLoaderSearch(agent);
            ClassLoader.getSystemClassLoader()
                    .loadClass(agent.getManifest().getMainAttributes().getValue("Agent-Class"))
                    .getMethod("agentmain", String.class, Instrumentation.class)
                    .invoke(null, options, instrumentation);
        }
    }

    public Internals internals() {
        return internals;
    }

    public Instant instant(long nanoTime) {
        return started.plusNanos(nanoTime - startedNanos);
    }

    /** A name that no other test's page has, in this JVM or one beside it. */
    public Path newPage(String testName) {
        String name = testName.replaceAll("[^A-Za-z0-9_.]+", "_");
        name = name.substring(0, Math.min(name.length(), 150)) + "-" + pid;
        int count = pages.merge(name, 1, Integer::sum);
        return trace.resolveSibling(name + (count == 1 ? "" : "-" + count) + ".html");
    }

    /** The examiner's answer, in words for the test's failure. */
    public String examine(Properties question) throws Unavailable {
        question.setProperty("trace", trace.toString());
        return side.run("Examination", question);
    }
}
