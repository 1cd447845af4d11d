package dev.qtrace.queues.contract;

import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/**
 * Runs the contract in this JVM, whatever agents it has, and exits with 1 if a test fails. The arguments, if there are any,
 * are the simple names of the test classes to run.
 */
public final class RunContract {
    private RunContract() {}

    public static void main(String[] classes) {
        String contract = RunContract.class.getPackageName();
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
        if (classes.length == 0) {
            request.selectors(DiscoverySelectors.selectPackage(contract));
        }
        for (String name : classes) {
            request.selectors(DiscoverySelectors.selectClass(contract + "." + name));
        }
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create().execute(request.build(), listener, new FailurePrinter());
        TestExecutionSummary summary = listener.getSummary();
        System.out.printf("%d passed, %d failed%n", summary.getTestsSucceededCount(), summary.getTotalFailureCount());
        System.exit(summary.getTotalFailureCount() == 0 && summary.getTestsSucceededCount() > 0 ? 0 : 1);
    }

    /** Prints each failure at once, in case the run is cut short. */
    private static final class FailurePrinter implements TestExecutionListener {
        @Override
        public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            if (result.getStatus() == TestExecutionResult.Status.FAILED) {
                System.out.println("FAILED " + test.getLegacyReportingName() + " " + test.getDisplayName());
                result.getThrowable().ifPresent(failure -> failure.printStackTrace(System.out));
            }
        }
    }
}
