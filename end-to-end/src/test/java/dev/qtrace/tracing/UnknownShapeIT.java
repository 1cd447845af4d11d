package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Viewer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.commons.ClassRemapper;
import net.bytebuddy.jar.asm.commons.Remapper;
import org.junit.jupiter.api.parallel.Execution;

/** A future JDK, played by this one with every field of {@code ArrayBlockingQueue} renamed. */
class UnknownShapeIT {
    private static final String PATCHED = "java/util/concurrent/ArrayBlockingQueue";

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void switchesOffThatFamilyAloneAndTheReportSaysSo(Jvm jvm) throws IOException {
        Fork fork = traffic(jvm).run().succeeded();

        assertThat(Programs.printedNumber(fork, "JdkQueues.arrayBlocking.dequeued"))
                .isEqualTo(1216);
        assertThat(fork.trace().queuesCreatedIn("JdkQueues.arrayBlocking(")).isEmpty();
        Subjects.assertExactCounts(fork, fork.trace(), "JdkQueues.linkedBlocking");
        assertThat(fork.trace().records("notice")).singleElement().satisfies(notice -> {
            assertThat(notice.get("code").asText()).isEqualTo("family-off");
            assertThat(notice.get("message").asText()).contains("ArrayBlockingQueue");
        });
        assertThat(Viewer.run("report", fork.traceFile()).stdout()).contains("ArrayBlockingQueue");
    }

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void withLightNothingOfThatFamilyIsRecordedEither(Jvm jvm) throws IOException {
        Fork fork = traffic(jvm).agent("detail=light").run().succeeded();

        assertThat(fork.trace().queuesCreatedIn("JdkQueues.arrayBlocking(")).isEmpty();
        assertThat(fork.trace().queuesCreatedIn("JdkQueues.linkedBlocking(")).hasSize(1);
    }

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void aProgramThatDisturbsTheSelfTestSwitchesNoFamilyOff(Jvm jvm) {
        Fork fork =
                Programs.launch(jvm, "RowdyStart").jvmOptions("-Xmx256m").run().succeeded();

        assertThat(fork.trace().records("notice"))
                .noneMatch(notice -> notice.get("code").asText().equals("family-off"));
        assertThat(fork.trace().queuesCreatedIn("RowdyStart.main(")).isNotEmpty();
    }

    private static Launch traffic(Jvm jvm) throws IOException {
        String patch = (jvm.feature() == 8 ? "-Xbootclasspath/p:" : "--patch-module=java.base=") + patchedClasses(jvm);
        return Programs.launch(jvm, "Traffic", "JdkQueues.arrayBlocking", "JdkQueues.linkedBlocking")
                .jvmOptions(patch);
    }

    private static Path patchedClasses(Jvm jvm) throws IOException {
        Path root = Launch.newDirectory("patch");
        Programs.launch(jvm, "CopyClass", PATCHED.replace('/', '.'))
                .withoutAgent()
                .in(root)
                .run()
                .succeeded();
        Remapper renameFields = new Remapper(Opcodes.ASM9) {
            @Override
            public String mapFieldName(String owner, String name, String descriptor) {
                return owner.equals(PATCHED) ? "future_" + name : name;
            }
        };
        try (Stream<Path> classes = Files.list(root.resolve(PATCHED).getParent())) {
            for (Path file : classes.toList()) {
                ClassWriter writer = new ClassWriter(0);
                new ClassReader(Files.readAllBytes(file)).accept(new ClassRemapper(writer, renameFields), 0);
                Files.write(file, writer.toByteArray());
            }
        }
        return root;
    }
}
