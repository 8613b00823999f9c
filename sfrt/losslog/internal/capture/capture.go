// Package capture reads pcap and pcapng files, and makes a stream of each sender's frames.
package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// capture is a file while it is read.
type capture struct {
	file    file
	request source.Request
	decoder decoder
	frame   frame
	frames  int64

	streams source.Streams
	byKey   map[streamKey]*stream
	all     []*stream
	recent  [256]*stream
	// ready are packets that were held back, and now go before the next frame.
	ready []source.Packet
	ended bool

	cutShort bool
	// These count the frames that give no packet.
	passedOver, damaged, leftOut int64
	// unknownLink is a type of link that cannot be read, if hasUnknownLink.
	unknownLink    linkType
	hasUnknownLink bool
}

// stream is the frames with one key.
type stream struct {
	source.Stream
	key     streamKey
	leftOut bool
	cycles  *cycles // of PROFINET
}

// Open reads a pcap or pcapng file.
func Open(in *source.Input, request source.Request) (source.Source, error) {
	f, err := openFile(in.Reader, in.Head)
	if f == nil || err != nil {
		return nil, err
	}
	err = request.Refuse("a capture, whose streams, counters and times are known", "Seq", "By", "Time", "At", "Pattern")
	if err != nil {
		return nil, err
	}
	err = checkConditions(request.Where)
	if err != nil {
		return nil, err
	}
	c := &capture{file: f, request: request, byKey: map[streamKey]*stream{}}
	c.decoder.checksums = surveyChecksums(in.Head)
	return c, nil
}

func openFile(reader *bufio.Reader, head string) (file, error) {
	in := &window{in: reader}
	if len(head) < 4 {
		return nil, nil
	}
	magic := binary.LittleEndian.Uint32([]byte(head[:4]))
	// That magic is also two blank lines, so the NULs of the block's length must follow.
	if magic == sectionBlock && strings.Contains(head[4:min(len(head), 8)], "\x00") {
		return &pcapng{in: in}, nil
	}
	return openPcap(in, magic)
}

// surveyChecksums tells from the first 802.15.4 frames what their last two bytes are.
func surveyChecksums(head string) checksumKind {
	var d decoder
	var f frame
	frames, _ := openFile(bufio.NewReaderSize(strings.NewReader(head), len(head)), head)
	for frames != nil && frames.next(&f) == nil {
		d.decode(&f)
	}
	return d.survey.kind()
}

func (c *capture) Next(p *source.Packet) error {
	for {
		if len(c.ready) > 0 {
			*p = c.ready[0]
			c.ready = c.ready[1:]
			return nil
		}
		if c.ended {
			return io.EOF
		}
		err := c.file.next(&c.frame)
		if err != nil {
			err = c.end(err)
			if err != nil {
				return err
			}
			continue
		}
		c.frames++
		found, err := c.take(p)
		if found || err != nil {
			return err
		}
	}
}

// end takes the error that the file has ended with.
func (c *capture) end(err error) error {
	_, isCorrupt := errors.AsType[corruptError](err)
	if isCorrupt {
		return fmt.Errorf("the capture is corrupt after %s: %w. Wireshark's editcap can save the frames before that",
			words.Count(c.frames, "frame"), err)
	}
	if err != io.EOF && err != errCutShort {
		return err
	}
	c.ended = true
	c.cutShort = err == errCutShort
	for _, s := range c.all {
		if s.cycles != nil {
			c.ready = s.cycles.release(c.ready)
		}
	}
	return nil
}

// take makes a packet of the frame, unless that is no arrival or must be held back.
func (c *capture) take(p *source.Packet) (found bool, err error) {
	d := &c.decoder
	switch d.decode(&c.frame) {
	case unknownLink:
		c.unknownLink = c.frame.link
		c.hasUnknownLink = true
		fallthrough
	case otherFrame:
		c.passedOver++
		return false, nil
	case damagedFrame:
		c.damaged++
		return false, nil
	}
	s, err := c.streamOf(&d.key)
	if err != nil {
		return false, err
	}
	if s.leftOut {
		c.leftOut++
		return false, nil
	}
	p.Stream = &s.Stream
	p.Counter = d.counter
	p.Place = c.frames
	p.Arrived = c.frame.time
	p.Restart = false
	if s.cycles == nil {
		return true, nil
	}
	if !s.cycles.read(&d.payload, p) {
		c.damaged++
		return false, nil
	}
	if s.cycles.step == 0 {
		c.ready = s.cycles.hold(p, c.ready)
		return false, nil
	}
	s.cycles.count(p)
	return true, nil
}

func (c *capture) streamOf(key *streamKey) (*stream, error) {
	// Most frames are of a stream that was seen a moment ago, which a cheap digest finds sooner than the map.
	recent := &c.recent[key.digest()]
	if *recent != nil && (*recent).key.equals(key) {
		return *recent, nil
	}
	s := c.byKey[*key]
	if s == nil {
		return c.addStream(key)
	}
	*recent = s
	return s, nil
}

func (c *capture) addStream(key *streamKey) (*stream, error) {
	kind := kinds[key.kind]
	s := &stream{key: *key, leftOut: !key.meets(c.request.Where)}
	s.Stream = source.Stream{Counted: kind.bits > 0, Timed: true, InOrder: true, Bits: kind.bits}
	if s.leftOut {
		if len(c.byKey) < source.MaxStreams {
			c.byKey[*key] = s
		}
		return s, nil
	}
	err := c.streams.Add(&s.Stream)
	if err != nil {
		return nil, fmt.Errorf("%w; keep the frames of one host with %s source=ADDRESS", err, c.request.Spell("Where"))
	}
	if key.kind == profinet {
		s.cycles = &cycles{stream: &s.Stream}
	}
	c.byKey[*key] = s
	c.all = append(c.all, s)
	return s, nil
}

func (c *capture) Finish() (source.Summary, error) {
	summary := source.Summary{Streams: c.streams, Place: "frame", End: c.frame.time, Split: true, BusiestFirst: true}
	if len(c.all) == 0 {
		return summary, c.whyEmpty()
	}
	c.nameStreams()
	summary.Assume("This is a capture, with a series for each stream. It was taken where the frames arrive: " +
		"one from the sender's side shows no loss, and a sniffer hears otherwise than the receiver.")
	var present [len(kinds)]bool
	for _, s := range c.all {
		present[s.key.kind] = true
		if s.cycles != nil {
			s.cycles.report()
		}
	}
	for i, kind := range kinds {
		if present[i] {
			summary.Assume("%s", kind.assumption)
		}
	}
	c.decoder.reportChecksums(&summary.Notes)
	summary.Assume("Of %s, %d are of no such stream, and %d are damaged or marked as invalid; they are no arrivals.",
		words.Count(c.frames, "frame"), c.passedOver, c.damaged)
	if len(c.request.Where) > 0 {
		summary.Assume("Only streams with %s are read. Frames left out: %d.", source.Describe(c.request.Where), c.leftOut)
	}
	if c.cutShort {
		summary.Warn("the capture is cut short after frame %d, as after a power cut; it is read up to there", c.frames)
	}
	return summary, nil
}

func (c *capture) whyEmpty() error {
	switch {
	case c.frames == 0 && c.cutShort:
		return errors.New("the capture is cut short before its first frame")
	case c.frames == 0:
		return errors.New("the capture has no frame")
	case c.leftOut > 0:
		return fmt.Errorf("no stream has %s", source.Describe(c.request.Where))
	}
	remedy := "export a time and any counter with tshark -T fields -E header=y, and read that"
	if c.hasUnknownLink {
		return fmt.Errorf("this is a capture of link type %d, which cannot be read; %s", c.unknownLink, remedy)
	}
	return fmt.Errorf("this is a capture, but none of its %s is an undamaged and unencrypted one of IEEE 802.15.4, "+
		"PROFINET RT, UDP or an ICMP echo reply; %s", words.Count(c.frames, "frame"), remedy)
}

// nameStreams names each stream, and tells apart those that were captured at several points.
func (c *capture) nameStreams() {
	points := map[streamKey][]point{}
	for _, s := range c.all {
		points[s.key.anywhere()] = append(points[s.key.anywhere()], s.key.point)
	}
	for _, s := range c.all {
		s.Name = s.key.name()
		here := s.key.point
		all := points[s.key.anywhere()]
		if len(all) > 1 {
			s.Name += " (" + here.String() + ")"
		}
		other := slices.IndexFunc(all, func(p point) bool { return p != here && !p.outgoing })
		if here.outgoing {
			s.Doubt("the capturing host sent these frames, so they have not crossed the link yet. "+
				"Capture them at their receiver, and leave them out here with %s direction=in", c.request.Spell("Where"))
		} else if other >= 0 {
			s.Doubt("the stream was captured at several points, which are kept apart since one may lie before the radio. "+
				"Choose the receiver's, as with %s %s", c.request.Spell("Where"), here.condition(all[other]))
		}
	}
}
