package dev.qtrace.viewer;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String VIEWER = "dev.qtrace.viewer..";
    private static final String CLI = "dev.qtrace.viewer.cli..";
    private static final List<String> FLOW = List.of(
            "dev.qtrace.viewer.values..",
            "dev.qtrace.viewer.facts..",
            "dev.qtrace.viewer.trace..",
            "dev.qtrace.viewer.model..",
            "dev.qtrace.viewer.dumps..",
            "dev.qtrace.viewer.diagnose..",
            "dev.qtrace.viewer.report..",
            "dev.qtrace.viewer.render..",
            CLI);
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.qtrace.viewer");

    @Test
    void everyClassBelongsToAStage() {
        classes().should().resideInAnyPackage(FLOW.toArray(String[]::new)).check(CLASSES);
    }

    @Test
    void noStageUsesALaterOne() {
        for (int stage = 1; stage < FLOW.size(); stage++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(FLOW.subList(0, stage).toArray(String[]::new))
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(FLOW.get(stage))
                    .check(CLASSES);
        }
    }

    @Test
    void theDiagnosisSeesOnlyFactsAndCannotTellWhereTheyCameFrom() {
        String[] engine = {"dev.qtrace.viewer.diagnose..", "dev.qtrace.viewer.facts", "dev.qtrace.viewer.values"};

        classes()
                .that()
                .resideInAnyPackage(engine)
                .should()
                .onlyDependOnClassesThat(JavaClass.Predicates.resideInAnyPackage(engine)
                        .or(JavaClass.Predicates.resideOutsideOfPackage(VIEWER)))
                .check(CLASSES);
    }

    @Test
    void onlyTheHintsCompilePatterns() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.qtrace.viewer.diagnose..", "dev.qtrace.viewer..facts..")
                .and()
                .doNotHaveSimpleName("Hint")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.util.regex")
                .check(CLASSES);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.qtrace.viewer.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theViewerSharesNoCodeWithTheAgentOrTheQueues() {
        DescribedPredicate<JavaClass> otherModules = JavaClass.Predicates.resideInAPackage("dev.qtrace..")
                .and(JavaClass.Predicates.resideOutsideOfPackage(VIEWER));

        noClasses().should().dependOnClassesThat(otherModules).check(CLASSES);
    }

    @Test
    void onlyCommandsKnowTheCommandLineAndOtherProcesses() {
        noClasses()
                .that()
                .resideOutsideOfPackage(CLI)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("picocli..", "net.bytebuddy..")
                .check(CLASSES);
    }

    @Test
    void allOutputGoesThroughTheTerminal() {
        noClasses().should(ACCESS_STANDARD_STREAMS).check(CLASSES);
    }
}
