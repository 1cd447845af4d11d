package dev.qtrace.kit;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestPlan;

/** Says, after the last test, on which of the supported Java versions the agent was not tested. */
public final class SkippedJvms implements TestExecutionListener {
    private static final List<Integer> SUPPORTED = List.of(8, 11, 17, 21, 25);

    @Override
    public void testPlanExecutionFinished(TestPlan plan) {
        List<Integer> tested = Jvm.all().stream().map(Jvm::feature).toList();
        String skipped = SUPPORTED.stream()
                .filter(version -> !tested.contains(version))
                .map(String::valueOf)
                .collect(joining(", "));
        if (!skipped.isEmpty()) {
            System.out.println(
                    "Skipped the tests on Java " + skipped + ". To run them, add -Dqtrace.jvms=HOME,HOME,...");
        }
    }
}
