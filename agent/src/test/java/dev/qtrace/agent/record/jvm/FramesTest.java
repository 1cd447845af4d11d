package dev.qtrace.agent.record.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FramesTest {
    @Test
    void aThreadThatIsLoadingAClassShowsNothingThatTheAgentCalled() {
        Frames loading = frames(
                "net.bytebuddy.jar.asm.Label",
                "dev.qtrace.agent.instrument.ClassRewriter",
                "net.bytebuddy.jar.asm.ClassReader",
                "dev.qtrace.agent.instrument.QueueTransformer",
                "java.lang.ClassLoader",
                "com.acme.Main");

        Frames plain = frames("java.lang.ClassLoader", "com.acme.Main");
        assertThat(loading.asText()).isEqualTo(plain.asText()).hasSize(2);
        assertThat(loading.hash).isEqualTo(plain.hash);
    }

    @Test
    void theLockThatAProbeCallsForTheQueueStays() {
        Frames waiting = frames(
                "java.util.concurrent.locks.ReentrantLock", "dev.qtrace.agent.probe.LockProbes", "com.acme.Main");

        assertThat(waiting.asText())
                .containsExactly(
                        "java.util.concurrent.locks.ReentrantLock.run(X.java:1)", "com.acme.Main.run(X.java:1)");
        assertThat(waiting.inWaitProbe).isTrue();
    }

    private static Frames frames(String... classes) {
        return new Frames(
                Stream.of(classes)
                        .map(type -> new StackTraceElement(type, "run", "X.java", 1))
                        .toArray(StackTraceElement[]::new),
                Frames.MOST);
    }
}
