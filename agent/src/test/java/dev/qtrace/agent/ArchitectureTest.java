package dev.qtrace.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.state.QueueUse;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses AGENT = new ClassFileImporter().importPath("target/classes");

    @Test
    void probesImportNothingButTheJdk() {
        classes()
                .that()
                .resideInAPackage("..probe..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("..probe..", "java..", "org.jspecify..")
                .check(AGENT);
    }

    @Test
    void rewritingAndRecordingKnowOnlyTheProbes() {
        noClasses()
                .that()
                .resideInAPackage("..instrument..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..agent.record..", "..agent.boot")
                .check(AGENT);
        noClasses()
                .that()
                .resideInAPackage("..record..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..agent.instrument..", "..agent.boot")
                .check(AGENT);
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("dev.qtrace.agent.(**)").should().beFreeOfCycles().check(AGENT);
    }

    @Test
    void everyFieldOfProbeStateIsWrittenOnlyByTheSideThatItNames() {
        List<JavaField> changing = AGENT.stream()
                .filter(type -> type.getPackageName().endsWith("probe.state"))
                .flatMap(type -> type.getFields().stream())
                .filter(field -> !field.getModifiers().contains(JavaModifier.FINAL)
                        && !field.getModifiers().contains(JavaModifier.STATIC))
                .toList();
        assertThat(changing)
                .isNotEmpty()
                .allMatch(field -> field.isAnnotatedWith(WrittenBy.class)
                        || field.getOwner().isAnnotatedWith(WrittenBy.class));
        for (JavaField field : changing) {
            WrittenBy.Writer writer = field.tryGetAnnotationOfType(WrittenBy.class)
                    .orElseGet(() -> field.getOwner().getAnnotationOfType(WrittenBy.class))
                    .value();
            List<String> writers = field.getAccessesToSelf().stream()
                    .filter(access -> access.getAccessType() == JavaFieldAccess.AccessType.SET)
                    .map(access -> access.getOriginOwner().getPackageName())
                    .toList();
            if (writer == WrittenBy.Writer.RECORDER) {
                assertThat(writers).as(field.getFullName()).noneMatch(name -> name.matches(".*probe(\\.call)?"));
            } else if (writer == WrittenBy.Writer.ITS_THREAD || writer == WrittenBy.Writer.ANY_PROBE) {
                assertThat(writers).as(field.getFullName()).allMatch(name -> name.contains(".probe"));
            }
        }
    }

    @Test
    void probesAndTheRecorderUseNoQueueThatIsTraced() {
        noClasses()
                .that()
                .resideInAnyPackage("..probe..", "..record..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.util\\.concurrent\\..*(Queue|Deque)")
                .check(AGENT);
        noClasses().should().beAssignableTo(Queue.class).check(AGENT);
    }

    @Test
    void onlyMethodsThatNoProbeCallsAreSynchronized() {
        methods()
                .that()
                .areDeclaredInClassesThat()
                .resideInAPackage("..probe..")
                .and()
                .haveModifier(JavaModifier.SYNCHRONIZED)
                .should()
                .haveNameMatching("register|declare|withdraw|set|withAllOpen|openAll")
                .check(AGENT);
    }

    @Test
    void theAgentNeverWritesToStandardOutputOrLogs() {
        noClasses().should().accessField(System.class, "out").check(AGENT);
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.util.logging")
                .check(AGENT);
    }

    @Test
    void onlyBaseMethodsCallsAMethodThatTheApplicationCanOverride() {
        Map<Class<?>, String> overridable = Map.of(
                Thread.class,
                        "getId|getState|getStackTrace|interrupt|isInterrupted|getContextClassLoader|hashCode|equals|toString",
                Throwable.class, "getStackTrace",
                ForkJoinPool.class, ".*",
                ForkJoinWorkerThread.class, ".*");
        List<String> callers = AGENT.stream()
                .flatMap(type -> type.getMethodCallsFromSelf().stream())
                .filter(call -> overridable.entrySet().stream()
                        .anyMatch(methods -> call.getTargetOwner().isAssignableTo(methods.getKey())
                                && call.getName().matches(methods.getValue())))
                .map(call -> call.getOriginOwner().getSimpleName())
                .toList();

        assertThat(callers).containsOnly("BaseMethods", "NonVirtual");
    }

    /** An exit probe is given the entry probe's answer, which is {@code QueueUse.NONE} while the switch is closed. */
    @Test
    void everyOtherProbeStandsBehindTheSwitch() {
        List<JavaMethod> probes = AGENT.stream()
                .filter(type -> type.getPackageName().equals("dev.qtrace.agent.probe"))
                .flatMap(type -> type.getMethods().stream())
                .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC)
                        && !method.getMethodCallsFromSelf().isEmpty())
                .filter(method ->
                        method.getRawParameterTypes().stream().noneMatch(type -> type.isEquivalentTo(QueueUse.class)))
                .toList();

        assertThat(probes).hasSizeGreaterThan(40).allMatch(ArchitectureTest::readsTheSwitch);
    }

    private static boolean readsTheSwitch(JavaMethod method) {
        return method.getFieldAccesses().stream()
                        .anyMatch(access -> access.getTargetOwner().isEquivalentTo(Tracing.class)
                                && access.getName().equals("steps"))
                || method.getMethodCallsFromSelf().stream()
                        .anyMatch(call -> call.getTargetOwner().isEquivalentTo(Switch.class)
                                || call.getTargetOwner().isEquivalentTo(Gates.class))
                || method.getMethodCallsFromSelf().stream()
                        .filter(call -> call.getTargetOwner().getPackageName().equals("dev.qtrace.agent.probe"))
                        .flatMap(call -> call.getTarget().resolveMember().stream())
                        .anyMatch(ArchitectureTest::readsTheSwitch);
    }
}
