namespace GfpScopes.Analyzers.Tests.Robustness;

internal static class Sources
{
    /// <summary>Ends a test that hangs. It is far above what any of them needs, so it measures nothing.</summary>
    public static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(5);

    /// <summary>A class with <paramref name="body"/> as the body of one method.</summary>
    public static string Method(string body) => $$"""
        using System;
        using GfpScopes;
        interface IDevice { IDevice Next(); IDevice Inner { get; } bool Poll(); int Pass(int value); void Run(Action action); }
        class Subject
        {
            int _work;
            void Run(IDevice device, bool p, bool q, int n, string text)
            {
        {{body}}
            }
        }
        """;

    public static string Repeat(int count, string text) => Repeat(count, _ => text);

    public static string Repeat(int count, Func<int, string> text) => string.Concat(Enumerable.Range(0, count).Select(text));
}
