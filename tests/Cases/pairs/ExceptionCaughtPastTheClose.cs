using System;
using System.IO;
using System.Threading;

class ExceptionCaughtPastTheClose(Stream log)
{
    private readonly SemaphoreSlim _turn = new(1, 1);

    void Swallowed()
    {
        try
        {
            _turn.Wait(); // expect: GFP102
            log.Flush();
            _turn.Release();
        }
        catch (Exception) { }
    }

    bool TurnedIntoAResult()
    {
        _turn.Wait(); // expect: GFP102
        try
        {
            log.Flush();
            _turn.Release();
            return true;
        }
        catch { return false; }
    }

    void SwallowedEachRound()
    {
        while (true)
        {
            try
            {
                _turn.Wait(); // expect: GFP102
                log.Flush();
                _turn.Release();
            }
            catch { }
        }
    }

    void HandlerReturnsPastTheClose()
    {
        _turn.Wait(); // expect: GFP101
        try { log.Flush(); }
        catch { return; }
        _turn.Release();
    }

    void HandlerContinuesPastTheClose(int rounds)
    {
        for (int i = 0; i < rounds; i++)
        {
            _turn.Wait(); // expect: GFP101
            try { log.Flush(); }
            catch { continue; }
            _turn.Release();
        }
    }
}
