using System.Reflection;
using Microsoft.CodeAnalysis.Operations;

namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>The analyzers that ours are compared with.</summary>
internal static class Yardsticks
{
    public const string SonarRule = "S2222";

    private static readonly HashSet<string> Opens =
    [
        "Enter", "TryEnter", "EnterScope", "Wait", "WaitAsync", "WaitOne", "AcquireReaderLock", "AcquireWriterLock",
        "EnterReadLock", "EnterWriteLock", "EnterUpgradeableReadLock", "TryEnterReadLock", "TryEnterWriteLock", "TryEnterUpgradeableReadLock",
        "NoFsSave", "NoIoSave", "NoFs", "NoIo", "FlowNoFs", "FlowNoIo",
    ];

    /// <summary>Does nothing, but makes the compiler build each body's operations.</summary>
    public static ImmutableArray<DiagnosticAnalyzer> Idle { get; } =
        [new Registering(context => context.RegisterOperationAction(_ => { }, OperationKind.Invocation))];

    /// <summary>Does nothing, and like Sonar starts from syntax.</summary>
    public static ImmutableArray<DiagnosticAnalyzer> IdleOnSyntax { get; } =
        [new Registering(context => context.RegisterSyntaxNodeAction(_ => { }, SyntaxKind.MethodDeclaration))];

    /// <summary>The least that any flow analyzer must do: look up each call's name, and get the graph where one matches.</summary>
    public static ImmutableArray<DiagnosticAnalyzer> Floor { get; } =
        [new Registering(context => context.RegisterOperationAction(GetGraphOfOpen, OperationKind.Invocation))];

    public static ImmutableArray<DiagnosticAnalyzer> LoadSonar()
    {
        string folder = typeof(Yardsticks).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "SonarFolder").Value!;
        Type runner = Assembly.LoadFrom(Path.Combine(folder, "SonarAnalyzer.CSharp.dll"))
            .GetType("SonarAnalyzer.Rules.CSharp.SymbolicExecutionRunner", throwOnError: true)!;
        return [(DiagnosticAnalyzer)Activator.CreateInstance(runner)!];
    }

    /// <summary>One Sonar analyzer runs many rules, and asks these options which are on.</summary>
    public static Compilation WithOnlySonarRule(Compilation compilation) =>
        compilation.WithOptions(compilation.Options.WithSyntaxTreeOptionsProvider(new OnlySonarRule()));

    private static void GetGraphOfOpen(OperationAnalysisContext context)
    {
        if (Opens.Contains(((IInvocationOperation)context.Operation).TargetMethod.Name))
            context.GetControlFlowGraph();
    }

    private sealed class OnlySonarRule : SyntaxTreeOptionsProvider
    {
        public override GeneratedKind IsGenerated(SyntaxTree tree, CancellationToken cancellationToken) => GeneratedKind.Unknown;

        public override bool TryGetDiagnosticValue(SyntaxTree tree, string diagnosticId, CancellationToken cancellationToken,
            out ReportDiagnostic severity) =>
            TryGetGlobalDiagnosticValue(diagnosticId, cancellationToken, out severity);

        public override bool TryGetGlobalDiagnosticValue(string diagnosticId, CancellationToken cancellationToken, out ReportDiagnostic severity)
        {
            severity = diagnosticId == SonarRule ? ReportDiagnostic.Warn : ReportDiagnostic.Suppress;
            return diagnosticId.StartsWith('S');
        }
    }

#pragma warning disable RS1001, RS2008 // It is handed to the compiler in this process, and never shipped.
    private sealed class Registering(Action<AnalysisContext> register) : DiagnosticAnalyzer
    {
        public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
            [new("YARD1", "Never reported", "Never reported", "Benchmark", DiagnosticSeverity.Warning, isEnabledByDefault: true)];

        public override void Initialize(AnalysisContext context)
        {
            context.EnableConcurrentExecution();
            context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
            register(context);
        }
    }
#pragma warning restore RS1001, RS2008
}
