package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.Hooks;
import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.OperationKind;
import dev.qtrace.agent.instrument.plan.Plan;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Carries out a {@link Plan}: gives each method the visitors that it needs, and copies the rest as they are. */
public final class ClassRewriter extends ClassVisitor {
    private final Plan plan;
    private final boolean steps;

    private ClassRewriter(ClassWriter writer, Plan plan, boolean steps) {
        super(Opcodes.ASM9, writer);
        this.plan = plan;
        this.steps = steps;
    }

    public static byte[] rewrite(ClassReader reader, Plan plan, boolean steps) {
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new ClassRewriter(writer, plan, steps), ClassReader.EXPAND_FRAMES);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
        MethodVisitor writer = super.visitMethod(access, name, descriptor, signature, thrown);
        MethodShape method = plan.shape.methods.get(name.concat(descriptor));
        if (method == null || !method.hasCode || name.equals("<clinit>")) {
            return writer;
        }
        AddedLocals locals = new AddedLocals(writer, method, plan.shape.hasFrames);
        if (method.isConstructor()) {
            boolean applies = !method.overwritesThis && ConstructorRewriter.applies(method, plan);
            return applies ? new ConstructorRewriter(locals, method, plan) : hooked(writer, locals, method);
        }
        if (plan.callsBack(method)) {
            return new CallbackRewriter(locals, method, plan);
        }
        OperationKind kind = plan.kindOf(method);
        MethodVisitor operation = kind == null ? locals : new OperationRewriter(locals, method, plan, kind);
        if (plan.rewritesCallSites && method.hasCallSites) {
            return new CallSiteRewriter(operation, locals, method, plan, steps);
        }
        if (kind != null) {
            return operation;
        }
        MethodVisitor leases =
                plan.leasedField != null || plan.handsLeasesOn ? new LeaseRewriter(locals, plan, method) : locals;
        return method.notifies
                ? new NotifyRewriter(leases, plan.shape.name, name)
                : hooked(leases == locals ? writer : leases, leases, method);
    }

    private MethodVisitor hooked(MethodVisitor otherwise, MethodVisitor next, MethodShape method) {
        Hooks.Hook hook = Hooks.of(plan.shape, method);
        return hook == null ? otherwise : new HookRewriter(next, plan.shape, method, hook);
    }
}
