package service

import "sigpost/internal/store/history"

// History returns a request's past exchanges, newest first. It waits for the disk.
func (s *Service) History(path string) ([]history.Entry, error) {
	store, err := s.history()
	if err != nil {
		return nil, err
	}
	return store.List(path)
}

// ClearHistory forgets a request's past exchanges. It waits for the disk.
func (s *Service) ClearHistory(path string) error {
	store, err := s.history()
	if err != nil {
		return err
	}
	return store.Clear(path)
}

func (s *Service) openHistory() (*history.Store, error) {
	store, err := s.state()
	if err != nil {
		return nil, err
	}
	return history.Open(store.HistoryDir(), store.HistoryKeyFile()), nil
}

// Record adds an exchange to the history, without its secrets. It waits for the disk.
func (s *Service) Record(outcome *Outcome) error {
	store, err := s.history()
	if err != nil {
		return err
	}
	_, err = store.Add(outcome.Exchange)
	return err
}

// MoveHistory follows a request or a folder to its new path. It waits for the disk.
func (s *Service) MoveHistory(from, to string) error {
	store, err := s.history()
	if err != nil {
		return err
	}
	return store.Rename(from, to)
}
