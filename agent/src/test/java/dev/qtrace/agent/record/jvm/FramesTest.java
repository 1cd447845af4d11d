package dev.qtrace.agent.record.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FramesTest {
    @Test
    void aThreadThatIsLoadingAClassShowsNothingThatTheAgentCalled() {
        Frames loading = frames(
                "org.objectweb.asm.Label",
                "dev.qtrace.agent.instrument.ClassRewriter",
                "org.objectweb.asm.ClassReader",
                "dev.qtrace.agent.instrument.QueueTransformer",
                "java.lang.ClassLoader",
                "com.acme.Main");

        Frames plain = frames("java.lang.ClassLoader", "com.acme.Main");
        assertThat(loading.elements).isEqualTo(plain.elements).hasSize(2);
        assertThat(loading.hash).isEqualTo(plain.hash);
    }

    @Test
    void theLockThatAProbeCallsForTheQueueStays() {
        Frames waiting = frames(
                "java.util.concurrent.locks.ReentrantLock", "dev.qtrace.agent.probe.LockProbes", "com.acme.Main");

        assertThat(waiting.elements)
                .extracting(StackTraceElement::toString)
                .containsExactly(
                        "java.util.concurrent.locks.ReentrantLock.run(X.java:1)", "com.acme.Main.run(X.java:1)");
        assertThat(waiting.inWaitProbe).isTrue();
    }

    @Test
    void aDeepStackKeepsItsEndsAndTheInnermostFrameOfEachProject() {
        String[] classes = new String[900];
        Arrays.setAll(classes, index -> "org.vendor.client.part" + index + ".Filter");
        classes[500] = "com.acme.orders.Store";
        classes[501] = "com.acme.orders.Orders";
        classes[899] = "java.lang.Thread";

        Frames deep = frames(classes);

        assertThat(deep.omitted).isEqualTo(900 - 128);
        assertThat(deep.elements)
                .extracting(StackTraceElement::getClassName)
                .hasSize(128)
                .isSubsetOf(classes)
                .startsWith(Arrays.copyOf(classes, 64))
                .containsSubsequence("com.acme.orders.Store", "java.lang.Thread");
        classes[500] = "com.acme.orders.Audit";
        assertThat(frames(classes).hash).isNotEqualTo(deep.hash);
    }

    private static Frames frames(String... classes) {
        return new Frames(
                Stream.of(classes)
                        .map(type -> new StackTraceElement(type, "run", "X.java", 1))
                        .toArray(StackTraceElement[]::new),
                Frames.MOST);
    }
}
