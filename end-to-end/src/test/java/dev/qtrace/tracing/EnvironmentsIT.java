package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.TestAgent;
import dev.qtrace.kit.Trace;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.parallel.Execution;

/** The ways in which an application is packaged and started. */
class EnvironmentsIT {
    private static final String JDK = "JdkQueues.arrayBlocking";
    private static final String LOCK_FREE = "JdkQueues.concurrentLinked";
    private static final String HOME_MADE = "HomeMadeQueues.lockedQueue";

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void worksFromARenamedJarInAPathWithSpaces(Jvm jvm) throws IOException {
        Path directory = Files.createDirectory(Launch.newDirectory("renamed").resolve("our tools + 100% more"));
        Path jar = Files.copy(Built.AGENT, directory.resolve("tracer 2.jar"));
        Path trace = directory.resolve("my trace.jsonl");

        Fork fork = Launch.program(jvm, Programs.PACKAGE + "Traffic", JDK, HOME_MADE)
                .withoutAgent()
                .in(directory)
                .jvmOptions("-javaagent:" + jar + "=quiet=true,out=my trace.jsonl")
                .run()
                .succeeded();

        assertThat(fork.stderr()).isEmpty();
        Subjects.assertExactCounts(fork, Trace.read(trace), JDK, HOME_MADE);
    }

    @OnEachJvm(from = 11)
    @Execution(CONCURRENT)
    void worksOnTheModulePath(Jvm jvm) throws IOException {
        Path module = Launch.newDirectory("module");
        copyPrograms(module);
        Path descriptor =
                Files.writeString(module.resolve("module-info.java"), "module shop { requires dev.qtrace.queues; }");
        String[] javac = {
            "--release", "11", "-p", Built.QUEUES.toString(), "-d", module.toString(), descriptor.toString()
        };
        assertThat(ToolProvider.findFirst("javac").orElseThrow().run(System.out, System.err, javac))
                .isZero();
        String[] names = {JDK, HOME_MADE, "OurQueues.twoLockLinked", "OurQueues.handoff"};

        Fork fork = Launch.java(
                        jvm,
                        Stream.concat(Stream.of("-m", "shop/" + Programs.PACKAGE + "Traffic"), Stream.of(names))
                                .toArray())
                .jvmOptions("-p", module + File.pathSeparator + Built.QUEUES)
                .quickStart()
                .agent("quiet=true")
                .run()
                .succeeded();

        assertThat(fork.stderr()).isEmpty();
        Subjects.assertExactCounts(fork, fork.trace(), names);
        assertThat(Subjects.queue(fork.trace(), names[2]).path("capacity").asInt())
                .isEqualTo(16);
    }

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void worksInATomcatWebApplication(Jvm jvm) throws IOException {
        assumeTrue(jvm.hasModule("java.desktop"), "Tomcat needs the module java.desktop");
        Path directory = Launch.newDirectory("tomcat");
        copyPrograms(directory.resolve("shop/WEB-INF/classes"));
        Path lib = Files.createDirectories(directory.resolve("shop/WEB-INF/lib"));
        for (String library : List.of("jctools-core", "agrona-1")) {
            Files.copy(Built.library(library), lib.resolve(library + ".jar"));
        }
        String[] names = {JDK, HOME_MADE, "LibraryQueues.jctoolsMpmcArray"};

        Fork fork = Libraries.addTomcat(Programs.launch(jvm, "WebServer", (Object[]) names), jvm)
                .in(directory)
                .run()
                .succeeded();

        assertThat(Programs.printed(fork)).containsEntry("loader", "ParallelWebappClassLoader");
        Subjects.assertExactCounts(fork, fork.trace(), names);
    }

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void tracesTheJdksQueuesAndNamesWhatItSkipsInALoaderThatSharesOnlyTheJdk(Jvm jvm) {
        Fork fork = Programs.launch(jvm, "Bundle", JDK, HOME_MADE).run().succeeded();

        Subjects.assertExactCounts(fork, fork.trace(), JDK);
        assertThat(fork.trace().records("notice"))
                .anyMatch(notice -> notice.get("code").asText().equals("class-skipped")
                        && notice.get("message").asText().contains("LockedQueue"));
    }

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void givesEachChildJvmItsOwnTraceThroughJavaToolOptions(Jvm jvm) throws IOException {
        Fork fork = Programs.launch(jvm, "Parent", JDK, LOCK_FREE)
                .withoutAgent()
                .environment("JAVA_TOOL_OPTIONS", "\"-javaagent:" + Built.AGENT + "\" \"" + TestAgent.LINGER + "\"")
                .run()
                .succeeded();
        Path parent = fork.directory().resolve("qtrace-" + fork.pid() + ".jsonl");
        List<Path> children;
        try (Stream<Path> files = Files.list(fork.directory())) {
            children = files.filter(file -> file.toString().endsWith(".jsonl") && !file.equals(parent))
                    .toList();
        }

        assertThat(children).hasSize(1);
        Subjects.assertExactCounts(fork, Trace.read(parent), JDK);
        Subjects.assertExactCounts(fork, Trace.read(children.get(0)), LOCK_FREE);
    }

    private static void copyPrograms(Path root) throws IOException {
        String directory = Programs.PACKAGE.replace('.', '/');
        Path target = Files.createDirectories(root.resolve(directory));
        try (Stream<Path> classes = Files.list(Built.PROGRAMS.resolve(directory))) {
            for (Path file : classes.toList()) {
                Files.copy(file, target.resolve(file.getFileName()));
            }
        }
    }
}
