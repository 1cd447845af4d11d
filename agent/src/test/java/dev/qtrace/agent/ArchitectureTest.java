package dev.qtrace.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses AGENT = new ClassFileImporter().importPath("target/classes");

    @Test
    void probesImportNothingButTheJdk() {
        classes()
                .that()
                .resideInAPackage("..probe")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("..probe", "java..", "org.jspecify..")
                .check(AGENT);
    }

    @Test
    void rewritingAndRecordingKnowOnlyTheProbes() {
        noClasses()
                .that()
                .resideInAPackage("..instrument")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..agent.record", "..agent.boot")
                .check(AGENT);
        noClasses()
                .that()
                .resideInAPackage("..record")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..agent.instrument", "..agent.boot")
                .check(AGENT);
    }

    @Test
    void probesAndTheRecorderUseNoQueueThatIsTraced() {
        noClasses()
                .that()
                .resideInAnyPackage("..probe", "..record")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.util\\.concurrent\\..*(Queue|Deque)")
                .check(AGENT);
        noClasses().should().beAssignableTo(Queue.class).check(AGENT);
    }

    @Test
    void onlyTheRegistriesThatRewritingFillsAreSynchronized() {
        methods()
                .that()
                .areDeclaredInClassesThat()
                .resideInAPackage("..probe")
                .and()
                .haveModifier(JavaModifier.SYNCHRONIZED)
                .should()
                .haveNameMatching("register|declare|forgetDeclared")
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
}
