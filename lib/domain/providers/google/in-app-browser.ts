// Some apps name themselves, and some of those also pose as Safari or Chrome. "Barcelona" is Threads.
const NAMED_APP =
  /Instagram|LinkedInApp|FBAN\/|FBAV\/|FB_IAB|Barcelona|Snapchat|musical_ly|BytedanceWebview|TikTok|MicroMessenger|\bLine\/|KAKAOTALK|Pinterest\/|Twitter ?(for|Android)/;
const ANDROID_WEB_VIEW = /; wv\)/;

/** Every browser on iOS says "Safari", and so does the view that Google allows apps to use. */
const isIosWebView = (userAgent: string): boolean =>
  /\((iPhone|iPad|iPod)/.test(userAgent) &&
  userAgent.includes("AppleWebKit") &&
  !userAgent.includes("Safari");

/** Google answers these with `disallowed_useragent` on a page of its own, from which there is no way back. */
export function isInAppBrowser(userAgent: string): boolean {
  return NAMED_APP.test(userAgent) || ANDROID_WEB_VIEW.test(userAgent) || isIosWebView(userAgent);
}
